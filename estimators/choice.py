"""Which fit speaks for a cohort: the law asked for, the best by AIC, or a borrowed shape."""

from dataclasses import dataclass

from estimators.fit import LEAST_FAILURES, Fit, fit_law, fit_with_shape
from estimators.laws import LAWS
from estimators.sample import Sample

BEST = "best"
CLOSE_AIC = 2.0


@dataclass(frozen=True)
class Choice:
    """Every fit tried, the one that gives the indicators, and the laws that fit about as well."""

    fits: tuple[Fit, ...]
    chosen: Fit
    close_rivals: tuple[str, ...] = ()


def choose(
    sample: Sample, law: str = "weibull", pooled: Fit | None = None, confidence: float = 0.95
) -> Choice:
    """Fit `law`, or every law for `best`. A thin sample takes the Weibull shape of `pooled`."""
    if law != BEST and law not in LAWS:
        raise ValueError(f"there is no law {law!r}; choose from {', '.join([*LAWS, BEST])}")
    fits = {name: fit_law(sample, name) for name in (LAWS if law == BEST else [law])}
    own = fits["weibull" if law == BEST else law]
    if pooled and pooled.params.get("shape") and (thinness := own.why_thin(confidence)):
        borrowed = fit_with_shape(sample, pooled)
        if borrowed.status in ("ok", "no_failures"):
            borrowed = borrowed.noting(
                f"The shape is the pooled one, {pooled.params['shape']:.4g}: {thinness}."
            )
            return Choice((*fits.values(), borrowed), borrowed)
    chosen, rivals = _least_aic(fits, own) if law == BEST else (own, ())
    if rivals:
        chosen = chosen.noting(
            f"The data cannot tell this law from {' or '.join(rivals)} (AIC within "
            f"{CLOSE_AIC:g}), and the laws may differ widely past the observed ages."
        )
    if chosen.status == "ok" and sample.failures < LEAST_FAILURES:
        chosen = chosen.noting("With so few failures, go by the bounds and not the estimates.")
    return Choice(tuple((fits | {chosen.law: chosen}).values()), chosen, rivals)


def _least_aic(fits: dict[str, Fit], fallback: Fit) -> tuple[Fit, tuple[str, ...]]:
    aic = {name: fit.aic for name, fit in fits.items() if fit.aic is not None}
    if not aic:
        return fallback, ()
    best, *others = sorted(aic, key=aic.__getitem__)
    return fits[best], tuple(name for name in others if aic[name] - aic[best] < CLOSE_AIC)
