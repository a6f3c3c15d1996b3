"""One sample on probability paper, where its law is a straight line, as a picture file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, NullLocator
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, ndtri

from reports.files import replacing
from schemas.errors import UsageError
from schemas.texts import significant

Floats: TypeAlias = NDArray[np.float64]
Scale: TypeAlias = tuple[Callable[[Any], Any], Callable[[Any], Any]]

FORMATS = ("png", "svg", "pdf")
_BLUE, _INK, _GRID = "#0072b2", "#1c2733", "#e3e7eb"
_EDGE = 1e-12
_TICKS = (0.5, 0.1, 0.9, 0.01, 0.99, 1e-3, 0.999, 1e-4, 1e-5, 1e-6, 1e-7)
_TICKS += (0.05, 0.2, 0.02, 0.7, 0.3, 0.95, 5e-3, 2e-3, 5e-4, 2e-4, 5e-5, 2e-5)


def _inside(probability: Any) -> Any:
    return np.clip(probability, _EDGE, 1 - _EDGE)


_WEIBULL: Scale = (lambda p: np.log(-np.log1p(-_inside(p))), lambda y: -np.expm1(-np.exp(y)))
_PROBIT: Scale = (lambda p: ndtri(_inside(p)), ndtr)

# The scale of age and the scale of probability. The exponential law is a Weibull law of shape 1.
_PAPERS: dict[str, tuple[str, Scale]] = {
    "weibull": ("log", _WEIBULL),
    "exponential": ("log", _WEIBULL),
    "lognormal": ("log", _PROBIT),
    "normal": ("linear", _PROBIT),
}


def draw(
    path: Path,
    *,
    law: str,
    ages: ArrayLike,
    positions: ArrayLike,
    line_ages: ArrayLike = (),
    line: ArrayLike = (),
    band: tuple[ArrayLike, ArrayLike] | None = None,
    oldest_age: float = np.inf,
    confidence: float = 0.95,
    title: str = "",
    note: str = "",
) -> None:
    """Write the plot in the format that the path's suffix names.

    `positions` are the observed failure probabilities at `ages`. `line` and `band` are the fitted
    ones and their bounds at `line_ages`; past `oldest_age` the line is dashed.
    """
    file_format = path.suffix.lower().removeprefix(".")
    if file_format not in FORMATS:
        raise UsageError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    figure = Figure(figsize=(7.5, 5.5), layout="constrained")
    axes = figure.subplots()
    points, curve = _drawable(ages, positions), _drawable(line_ages, line)
    _rule_paper(axes, law, np.concatenate([points[1], curve[1]]))
    if band is not None:
        label = f"{significant(100 * confidence, 4)}% bounds"
        axes.fill_between(line_ages, *band, color=_BLUE, alpha=0.15, linewidth=0, label=label)
    _draw_line(axes, *curve, oldest_age)
    if points[0].size:
        axes.plot(*points, "o", color=_INK, markersize=3.5, label="Observed")
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="upper left", frameon=False)
    figure.suptitle(title, fontweight="bold", parse_math=False)
    axes.set_title(note, fontsize="medium", parse_math=False, wrap=True)
    with replacing(path) as draft:
        figure.savefig(draft, format=file_format, dpi=150)


def _drawable(ages: ArrayLike, probabilities: ArrayLike) -> tuple[Floats, Floats]:
    """The points that the paper has a place for: 0 and 1 lie infinitely far away."""
    x, y = np.asarray(ages, dtype=float), np.asarray(probabilities, dtype=float)
    is_drawable = (y > _EDGE) & (y < 1 - _EDGE)
    return x[is_drawable], y[is_drawable]


def _draw_line(axes: Axes, ages: Floats, line: Floats, oldest_age: float) -> None:
    seen = int(np.searchsorted(ages, oldest_age, side="right"))
    if seen:
        axes.plot(ages[:seen], line[:seen], color=_BLUE, label="Fitted")
    if seen < ages.size:
        rest = slice(max(seen - 1, 0), None)
        axes.plot(ages[rest], line[rest], "--", color=_BLUE, label="Extrapolated")


def _rule_paper(axes: Axes, law: str, probabilities: Floats) -> None:
    age_scale, (forward, inverse) = _PAPERS[law]
    shown = forward(probabilities if probabilities.size else np.array([0.01, 0.99]))
    bottom, top = shown.min() - 0.3, shown.max() + 0.2
    ticks: list[float] = []
    for tick in _TICKS:  # the roundest first, then whatever still has room
        is_clear = all(abs(forward(tick) - forward(t)) > (top - bottom) / 22 for t in ticks)
        if is_clear and bottom <= forward(tick) <= top:
            ticks.append(tick)
    axes.set_xscale(age_scale)
    axes.set_yscale("function", functions=(forward, inverse))
    axes.set_yticks(ticks, [f"{significant(100 * tick)}%" for tick in ticks])
    axes.yaxis.set_minor_locator(NullLocator())
    axes.set_ylim(inverse(bottom), inverse(top))
    if age_scale == "log":
        axes.xaxis.set_major_locator(_RoundAges())
        axes.xaxis.set_minor_formatter(NullFormatter())
    axes.xaxis.set_major_formatter(FuncFormatter(lambda age, _: significant(age, 4)))
    axes.set(xlabel="Age", ylabel="Share failed", axisbelow=True)
    axes.grid(color=_GRID)
    axes.spines[["top", "right"]].set_visible(False)


class _RoundAges(LogLocator):
    """Ticks on a log axis that stay readable whether it spans half a decade or six."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        decades = np.log10(vmax / vmin)
        steps = (1,) if decades > 3 else (1, 2, 5) if decades > 0.8 else range(1, 10)
        self.set_params(subs=tuple(steps))
        return super().tick_values(vmin, vmax)
