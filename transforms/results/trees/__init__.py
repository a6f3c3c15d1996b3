"""The settings' fault trees, evaluated on each cohort's fits."""

from transforms.results.trees.analysis import analyse

__all__ = ["analyse"]
