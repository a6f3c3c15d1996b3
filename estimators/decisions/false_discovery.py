"""Control of the false discovery rate (Benjamini and Hochberg, 1995)."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


def q_values(p_values: ArrayLike) -> NDArray[np.float64]:
    """For each test, the least false discovery rate at which it is a discovery."""
    p = np.asarray(p_values, dtype=np.float64)
    descending = np.argsort(-p)
    q = np.empty_like(p)
    q[descending] = np.minimum.accumulate(p[descending] * p.size / np.arange(p.size, 0, -1))
    return q
