"""The exponential law, S(t) = exp(-rate t): a Weibull law of shape 1."""

import numpy as np

from estimators.arrays import Numbers
from estimators.laws.weibull import Weibull


class Exponential(Weibull):
    name = "exponential"
    fixed_spread = 1.0

    def params(self, location: Numbers, spread: Numbers) -> dict[str, Numbers]:
        return {"rate": np.exp(-location)}


LAW = Exponential()
