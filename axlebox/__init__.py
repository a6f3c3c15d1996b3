"""Reliability indicators for rail freight cars."""
