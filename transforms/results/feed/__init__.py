"""Alerts on the feed itself. A missing record makes a failed car look like a survivor."""

from transforms.results.feed.alerts import analyse

__all__ = ["analyse"]
