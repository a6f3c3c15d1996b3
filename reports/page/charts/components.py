"""Which component fails first, and at what ages."""

from math import sqrt, tau

import numpy as np

from reports.page.charts.chart import PERCENT, SERIES, Chart, axis, column, thinned
from reports.page.charts.fit import binned
from reports.page.charts.labels import age_axis
from reports.page.studies import Cohort
from warehouse.queries import Row

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "star", "triangle-down")


def incidence(cohort: Cohort) -> Chart | None:
    """A component keeps its colour and its mark from cohort to cohort."""
    y = axis(cohort.texts.text("chart.incidence"), PERCENT, rangemode="tozero")
    chart = Chart(age_axis(cohort.study), y, height=400)
    for place, row in enumerate(cohort.study.whole.rows("components")):
        if curve := thinned(cohort.rows("component_curves", component=row["component"]), 20):
            chart.line(
                column(curve, "age"),
                column(curve, "incidence"),
                cohort.texts.format_field(row["component"], "@component"),
                SERIES[place % len(SERIES)],
                mode="lines+markers",
                marker={"symbol": _SYMBOLS[place % len(_SYMBOLS)], "size": 8, "maxdisplayed": 5},
                hovertemplate="%{x}: %{y}<extra>%{fullData.name}</extra>",
            )
    return chart if chart.traces else None


def component_histogram(cohort: Cohort, component: Row) -> Chart | None:
    """The ages of the first failures in one component, under the normal density."""
    bins = cohort.rows("component_histograms", component=component["component"])
    if not bins or not component["sd_at_failure"]:
        return None
    chart, width = binned(cohort, bins, height=210)
    ages, sd = np.linspace(bins[0]["age_from"], bins[-1]["age_to"], 13), component["sd_at_failure"]
    density = np.exp(-(((ages - component["mean_at_failure"]) / sd) ** 2) / 2) / (sd * sqrt(tau))
    chart.line(ages, component["failures"] * width * density, shape="spline", hoverinfo="skip")
    chart.layout["showlegend"] = False
    chart.layout["yaxis"]["title"] = cohort.texts.text("column.failures")
    return chart
