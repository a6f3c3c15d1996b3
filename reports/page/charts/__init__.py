"""A function per chart. Each returns None when there is nothing to draw."""

from reports.page.charts.cohorts import history, side_by_side
from reports.page.charts.components import component_histogram, incidence
from reports.page.charts.decisions import cost, forecast, posterior, repeats
from reports.page.charts.distribution import censored_histogram, distribution, paper
from reports.page.charts.fit import hazard, histogram, shape_equation
from reports.page.charts.fleet import flow, records, top_event

__all__ = [
    "censored_histogram",
    "component_histogram",
    "cost",
    "distribution",
    "flow",
    "forecast",
    "hazard",
    "histogram",
    "history",
    "incidence",
    "paper",
    "posterior",
    "records",
    "repeats",
    "shape_equation",
    "side_by_side",
    "top_event",
]
