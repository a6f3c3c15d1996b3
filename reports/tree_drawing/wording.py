"""What is written in a node, and how much room it takes."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from textwrap import wrap
from typing import Any
from unicodedata import east_asian_width

from schemas.texts import catalogue

Node = Mapping[str, Any]

LINE_HEIGHT = 15
MAX_LINES = 5


@dataclass(frozen=True)
class Wording:
    """A node's label in lines, and under it the probability if there is one."""

    lines: list[str]
    details: list[str]
    full: str

    @property
    def width(self) -> float:
        return max(_text_width(line) for line in (*self.lines, *self.details))

    @property
    def height(self) -> float:
        return LINE_HEIGHT * (len(self.lines) + len(self.details))


class Wordings:
    """Words the nodes of one tree in one language."""

    def __init__(
        self, nodes: Sequence[Node], probabilities: Mapping[str, float | None], language: str
    ) -> None:
        self._probabilities, self._language = probabilities, language
        self._uses = Counter(self._label(node) for node in nodes)

    def of(self, node: Node, letters: int) -> Wording:
        """The node's texts in lines of so many letters. `full` has whatever had to be cut."""
        name, label = node["node"], self._label(node)
        lines = wrap(label, letters, max_lines=MAX_LINES, placeholder="…") or [name]
        if self._uses[label] > 1 and label != name:  # or two events would look like a shared one
            lines += wrap(f"({name})", letters, max_lines=2, placeholder="…")
        probability = self._probabilities.get(name)
        details = [] if probability is None else [_probability(probability, self._language)]
        return Wording(lines, details, name if label == name else f"{name}: {label}")

    def _label(self, node: Node) -> str:
        translated = node.get("label_ru") if self._language == "ru" else None
        return str(translated or node.get("label") or node["node"])


def wrap_to_width(text: str, width: float) -> list[str]:
    """The text in lines that fit, with a margin for a line of wider letters than its average."""
    return wrap(text, int(0.95 * width * len(text) / _text_width(text))) if text else []


def _text_width(text: str) -> float:
    """An upper estimate for 12-pixel sans-serif fonts; the reader's own is not known."""
    return sum(_letter_width(letter) for letter in text)


def _letter_width(letter: str) -> float:
    if letter in "MWmwЖШЩЮФЫМжшщюфым@%…" or east_asian_width(letter) in "WF":
        return 12.0 if not letter.islower() else 10.5
    if letter in " .,:;'ijlftr()-":
        return 4.6
    return 9.0 if letter.isupper() else 7.6


def _probability(value: float, language: str) -> str:
    texts = catalogue(language)
    if 0.9999 < value < 1:
        return f"> {texts.format_field(0.9999, '.4f')}"
    return texts.format_field(value, ".4g" if value > 0.99 else ".3g")
