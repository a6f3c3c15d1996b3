"""Which component fails first, and at what ages."""

from reports.page.charts.chart import PERCENT, SERIES, Chart, axis, column
from reports.page.charts.fit import bin_places, binned
from reports.page.charts.labels import age_axis
from reports.page.studies import Cohort

_DASHES = ("solid", "dashdot", "dot", "longdash")


def incidence(cohort: Cohort) -> Chart | None:
    """A component keeps its colour and its dashes from cohort to cohort."""
    y = axis(cohort.texts.text("chart.incidence"), PERCENT, rangemode="tozero")
    chart = Chart(age_axis(cohort.study), y, height=340)
    for place, row in enumerate(cohort.study.whole.rows("components")):
        if curve := cohort.rows("component_curves", component=row["component"]):
            chart.line(
                column(curve, "age"),
                column(curve, "incidence"),
                cohort.texts.format_field(row["component"], "@component"),
                SERIES[place % len(SERIES)],
                _DASHES[place // 2 % len(_DASHES)],
                hovertemplate="%{x}: %{y}<extra>%{fullData.name}</extra>",
            )
    return chart if chart.traces else None


def component_histogram(cohort: Cohort, component: str) -> Chart | None:
    """The ages of the first failures in one component, and what a normal law expects."""
    bins = cohort.rows("component_histograms", component=component)
    if not bins:
        return None
    chart, usual = binned(cohort, bins, height=210)
    middles, widths = bin_places(bins)
    chart.line(middles, column(bins, "expected") * usual / widths, shape="spline")
    chart.layout["showlegend"] = False
    chart.layout["yaxis"]["title"] = cohort.texts.text("column.failures")
    return chart
