"""Rows to lifetimes and cohorts."""
