"""How the lower packages report progress without knowing where it is printed."""

from collections.abc import Callable

Say = Callable[[str], None]
