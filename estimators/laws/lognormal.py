"""The lognormal law: ln age is normal."""

import numpy as np

from estimators.arrays import Floats, Numbers
from estimators.laws.normal import Normal


class Lognormal(Normal):
    name = "lognormal"
    is_logarithmic = True

    def mean(self, location: Numbers, spread: Numbers) -> Floats:
        return np.asarray(np.exp(location + spread**2 / 2))

    def residual_life(self, age: Numbers, z: Floats, spread: Numbers) -> Floats:
        # E[T | T > t] / t is a ratio of two standard hazards.
        return age * np.expm1(self.log_hazard(z)[0] - self.log_hazard(z - spread)[0])


LAW = Lognormal()
