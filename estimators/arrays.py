"""Names for the kinds of array that the estimators pass around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Counts = NDArray[np.signedinteger[Any]]
Flags = NDArray[np.bool_]
Numbers = float | Floats
