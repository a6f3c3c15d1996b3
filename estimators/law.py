"""What a life law must supply, and the distribution that a law and its parameters make.

Every law here is a location-scale family in age or in ln age: z = (y - location) / spread
follows a standard distribution with a hazard that rises in z. See Meeker and Escobar,
Statistical Methods for Reliability Data (1998), chapter 4.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from estimators.arrays import Floats, Numbers

# Ages of 0 and laws at the edge of a region give infinities on purpose; callers test for them.
quiet = np.errstate(all="ignore")


class Law(ABC):
    """A family of life distributions. A module of `estimators.laws` names one as `LAW`."""

    name: str
    is_logarithmic = True
    """True if y is ln age, false if it is age."""
    fixed_spread: float | None = None
    """The spread of a law that has only one parameter."""
    is_proportional = False
    """True if the standard hazard is exp(z), which has a likelihood in closed form."""

    @abstractmethod
    def params(self, location: Numbers, spread: Numbers) -> dict[str, Numbers]:
        """The parameters by their usual names, each monotone in one of the two arguments."""

    @abstractmethod
    def cumulative_hazard(self, z: Floats) -> Floats:
        """-ln S of the standard distribution."""

    @abstractmethod
    def z_at(self, cumulative_hazard: Floats) -> Floats:
        """The inverse of `cumulative_hazard`."""

    @abstractmethod
    def log_hazard(self, z: Floats) -> tuple[Floats, Floats, Floats]:
        """ln h of the standard distribution, with its first and second derivatives."""

    @abstractmethod
    def mean(self, location: Numbers, spread: Numbers) -> Floats:
        """The mean life."""

    @abstractmethod
    def residual_life(self, age: Numbers, z: Floats, spread: Numbers) -> Floats:
        """The mean life left at an age above 0, whose standard value is z."""

    def to_axis(self, age: Numbers) -> Floats:
        """y for an age."""
        return np.asarray(np.log(age) if self.is_logarithmic else age, np.float64)

    def from_axis(self, y: Numbers) -> Floats:
        """The age for a y."""
        return np.asarray(np.exp(y) if self.is_logarithmic else y, np.float64)


@dataclass(frozen=True, eq=False)
class Distribution:
    """A law with its parameters. They may be arrays, which broadcast against the ages."""

    law: Law
    location: Numbers
    spread: Numbers

    @property
    @quiet
    def params(self) -> dict[str, Numbers]:
        return self.law.params(self.location, self.spread)

    @quiet
    def standardised(self, age: Numbers) -> Floats:
        return (self.law.to_axis(age) - self.location) / self.spread

    @quiet
    def cumulative_hazard(self, age: Numbers) -> Floats:
        return self.law.cumulative_hazard(self.standardised(age))

    def survival(self, age: Numbers) -> Floats:
        return np.exp(-self.cumulative_hazard(age))

    def failure_probability(self, age: Numbers) -> Floats:
        return -np.expm1(-self.cumulative_hazard(age))

    @quiet
    def log_hazard(self, age: Numbers) -> Floats:
        """ln of the hazard at ages above 0."""
        per_y = self.law.log_hazard(self.standardised(age))[0] - np.log(self.spread)
        return np.asarray(per_y - np.log(age) if self.law.is_logarithmic else per_y)

    @quiet
    def hazard(self, age: Numbers) -> Floats:
        return np.exp(self.log_hazard(age))

    @quiet
    def density(self, age: Numbers) -> Floats:
        return np.exp(self.log_hazard(age) - self.cumulative_hazard(age))

    @quiet
    def age_at(self, cumulative_hazard: Numbers) -> Floats:
        z = self.law.z_at(np.asarray(cumulative_hazard, np.float64))
        return self.law.from_axis(self.location + self.spread * z)

    @quiet
    def quantile(self, failure_probability: Numbers) -> Floats:
        return self.age_at(-np.log1p(-failure_probability))

    @quiet
    def mean(self) -> Floats:
        return self.law.mean(self.location, self.spread)

    @quiet
    def residual_life(self, age: Numbers) -> Floats:
        left = self.law.residual_life(age, self.standardised(age), self.spread)
        return np.where(np.equal(age, 0), self.mean(), left) if self.law.is_logarithmic else left
