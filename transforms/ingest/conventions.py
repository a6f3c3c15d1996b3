"""The order of day and month, and the decimal mark, in each column of a file.

A file is read on an assumption while its cells vote. If they overturn it, it is read again.
"""

from collections import Counter, defaultdict

from schemas.inputs import Field
from schemas.settings.feed import Feed
from transforms.ingest.content import UnreadableError
from transforms.ingest.values.ballot import Ballot

_ASSUMED = {"date": "day_first", "km": "."}
_SETTINGS = {
    "date": 'date_order = "day_first" or "month_first"',
    "km": 'decimal_mark = "." or ","',
}


class Conventions:
    """How each date and number column of one file is read."""

    def __init__(self, feed: Feed) -> None:
        self._settings: dict[str, str | None] = {"date": feed.date_order, "km": feed.decimal_mark}
        self._decided: dict[Field, str] = {}
        self._ballots: dict[Field, Ballot] = defaultdict(Ballot)

    def of(self, field: Field) -> tuple[str, Ballot]:
        """The way to read a column, and the ballot for its cells."""
        way = self._decided.get(field) or self._settings[field.kind] or _ASSUMED[field.kind]
        return way, self._ballots[field]

    def settle(self) -> bool:
        """Decide every column. True if each was read in the way now decided."""
        assumed = {field: self.of(field)[0] for field in self._ballots}
        self._decided = {field: self._decide(field) or way for field, way in assumed.items()}
        return self._decided == assumed

    def date_forms(self) -> dict[str, str]:
        """The forms seen in each date column, such as `DD.MM.YYYY`."""
        described = {}
        for field, ballot in self._ballots.items():
            first, second = ("DD", "MM") if self.of(field)[0] == "day_first" else ("MM", "DD")
            forms = (form.replace("NN", first, 1).replace("NN", second) for form in ballot.forms)
            described[field.name] = ", ".join(sorted(forms))
        return described

    def _decide(self, field: Field) -> str | None:
        own, setting = self._ballots[field], self._settings[field.kind]
        if field.kind == "date" and setting != "month_first" and _is_day_first_by_custom(own):
            return "day_first"
        kin = (ballot.votes for other, ballot in self._ballots.items() if other.kind == field.kind)
        ballot = own if own.votes.total() else Ballot(sum(kin, Counter()))
        if ballot.winner or setting or own.doubt is None:
            return ballot.winner or setting
        row, text = own.doubt
        raise UnreadableError(
            f"Row {row} has {text!r} for {field.name}, which can be read in two ways, and the "
            f"other cells do not settle it. Set {_SETTINGS[field.kind]} under [feed] in "
            "axlebox.toml."
        )


def _is_day_first_by_custom(ballot: Ballot) -> bool:
    """Dates with points are day first, and a stray `05.13.2024` among them is a typo."""
    has_only_points = not any(form.startswith(("NN/", "NN-")) for form in ballot.forms)
    return has_only_points and ballot.votes["month_first"] <= max(1, ballot.votes["day_first"])
