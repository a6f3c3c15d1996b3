"""The release number, which every run records beside its results."""

VERSION = "0.1.0"
