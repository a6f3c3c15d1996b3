"""The demo: a simulated fleet whose true laws are known, and a tour of its results."""
