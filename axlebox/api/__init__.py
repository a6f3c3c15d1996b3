"""The documented Python API. Import its names from `axlebox`."""
