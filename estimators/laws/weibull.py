"""The Weibull law: S(t) = exp(-(t / scale)^shape)."""

import numpy as np
from scipy.special import gammaincc, gammaln

from estimators.arrays import Floats, Numbers
from estimators.law import Law


class Weibull(Law):
    name = "weibull"
    is_proportional = True

    def params(self, location: Numbers, spread: Numbers) -> dict[str, Numbers]:
        return {"shape": 1 / spread, "scale": np.exp(location)}

    def cumulative_hazard(self, z: Floats) -> Floats:
        return np.exp(z)

    def z_at(self, cumulative_hazard: Floats) -> Floats:
        return np.log(cumulative_hazard)

    def log_hazard(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        return z, np.ones_like(z), np.zeros_like(z)

    def mean(self, location: Numbers, spread: Numbers) -> Floats:
        return np.asarray(np.exp(location + gammaln(1 + spread)))

    def residual_life(self, age: Numbers, z: Floats, spread: Numbers) -> Floats:
        x = np.exp(z)
        tail = gammaincc(spread, x)
        tail = np.where(z < -40, -np.expm1(spread * z - gammaln(1 + spread)), tail)  # x may be 0
        ratio = np.exp(x - spread * z + gammaln(1 + spread) + np.log(tail))
        is_far = tail < 1e-200
        if is_far.any():
            ratio = np.where(is_far, spread * _scaled_upper_gamma(spread, x), ratio)
        return np.asarray(age * ratio)


def _scaled_upper_gamma(s: Numbers, x: Floats) -> Floats:
    """exp(x) x^-s Gamma(s, x) by Legendre's continued fraction, for x far above s."""
    rest = np.zeros_like(x)
    for k in range(12, 0, -1):
        rest = k * (s - k) / (x + 2 * k + 1 - s + rest)
    return 1 / (x + 1 - s + rest)


LAW = Weibull()
