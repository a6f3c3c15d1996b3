"""Deciding once for a column what no single cell can: the order of dates, the decimal mark."""

from collections import Counter
from dataclasses import dataclass, field

_CLEAR_MAJORITY = 0.9


@dataclass
class Ballot:
    """The cells that can be read in one way only vote for it; the others follow."""

    votes: Counter[str] = field(default_factory=Counter)
    doubt: tuple[int, str] | None = None
    """The row and the text of the first cell that can be read in both ways."""
    forms: set[str] = field(default_factory=set)
    """The forms of the dates, such as `NN.NN.YYYY`."""

    @property
    def winner(self) -> str | None:
        """The way that nearly all votes are for. A few typos do not undo it."""
        for way, count in self.votes.most_common(1):
            if count > 0 and count >= _CLEAR_MAJORITY * self.votes.total():
                return way
        return None
