"""Where each node goes: rows from the top gate down, and columns for long runs of events."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from math import ceil, sqrt
from statistics import median

from reports.tree_drawing.wording import Node, Wording, Wordings

MAX_EVENTS_IN_A_ROW = 6
LETTERS_IN_A_BOX, LETTERS_IN_A_COLUMN = 17, 32
PADDING, GAP = 8, 12
LEAST_BOX_WIDTH = 48
SYMBOL_HEIGHT = 46
"""From a box to the foot of the symbol under it."""
ROW_GAP = 30
TRANSFER_OFFSET = 44
COLUMN_INDENT = 44
"""From a column's line to its texts, with the symbols between."""
LEAST_ENTRY_HEIGHT = 28


@dataclass(eq=False)
class Shape:
    """Something that hangs from a gate. `x` is where the line from that gate meets it."""

    depth: int
    x: float = 0
    y: float = 0
    left: float = 0
    """How far it reaches to the left of `x`, with all that hangs from it."""
    right: float = 0


@dataclass(eq=False, kw_only=True)
class Box(Shape):
    """A node drawn as a box over its symbol."""

    node: Node
    wording: Wording
    is_repeat: bool = False
    """True for a gate whose inputs are drawn elsewhere."""
    height: float = 0
    children: list[Shape] = field(default_factory=list)

    @property
    def width(self) -> float:
        return max(LEAST_BOX_WIDTH, self.wording.width + 2 * PADDING)


@dataclass(eq=False, kw_only=True)
class Column(Shape):
    """Events of one gate, strung along a vertical line."""

    entries: list[tuple[Node, Wording]]

    @property
    def entry_heights(self) -> list[float]:
        return [max(LEAST_ENTRY_HEIGHT, wording.height + PADDING) for _, wording in self.entries]


def lay_out(nodes: Sequence[Node], wordings: Wordings) -> list[Shape]:
    """The shapes, each after the one it hangs from. The first is the top gate, at (0, 0)."""
    shapes = _unfold(nodes, wordings)
    _place_rows(shapes)
    for shape in reversed(shapes):
        _measure(shape)
    for shape in shapes:
        for child in shape.children if isinstance(shape, Box) else ():
            child.x += shape.x
    return shapes


def bottom(shape: Shape) -> float:
    if isinstance(shape, Box):
        return shape.y + shape.height + SYMBOL_HEIGHT
    return shape.y + sum(shape.entry_heights) if isinstance(shape, Column) else shape.y


def _unfold(nodes: Sequence[Node], wordings: Wordings) -> list[Shape]:
    """Breadth first, so a shared gate is opened where it is nearest to the top."""
    by_name = {node["node"]: node for node in nodes}
    opened: set[str] = set()

    def box(node: Node, depth: int) -> Box:
        is_repeat = bool(node.get("inputs")) and node["node"] in opened
        opened.add(node["node"])
        wording = wordings.of(node, LETTERS_IN_A_BOX)
        return Box(depth, node=node, wording=wording, is_repeat=is_repeat)

    shapes: list[Shape] = [box(nodes[0], 0)]
    for parent in shapes:  # grows as it is read
        if not isinstance(parent, Box) or parent.is_repeat:
            continue
        inputs = [by_name[name] for name in parent.node.get("inputs") or ()]
        events = [node for node in inputs if not node.get("inputs")]
        if len(events) > MAX_EVENTS_IN_A_ROW:
            inputs = [node for node in inputs if node.get("inputs")]
            entries = [(node, wordings.of(node, LETTERS_IN_A_COLUMN)) for node in events]
            parent.children += _columns(entries, parent.depth + 1)
        parent.children += [box(node, parent.depth + 1) for node in inputs]
        shapes += parent.children
    return shapes


def _columns(entries: list[tuple[Node, Wording]], depth: int) -> list[Column]:
    length = ceil(len(entries) / ceil(sqrt(len(entries)) / 2))
    starts = range(0, len(entries), length)
    return [Column(depth, entries=entries[start : start + length]) for start in starts]


def _place_rows(shapes: Sequence[Shape]) -> None:
    """The boxes of a row share a height, so their symbols line up."""
    heights = [0.0] * (shapes[-1].depth + 1)
    boxes = [shape for shape in shapes if isinstance(shape, Box)]
    for box in boxes:
        heights[box.depth] = max(heights[box.depth], box.wording.height + 1.5 * PADDING)
    tops = list(accumulate((height + SYMBOL_HEIGHT + ROW_GAP for height in heights), initial=0.0))
    for shape in shapes:
        shape.y = tops[shape.depth]
    for box in boxes:
        box.height = heights[box.depth]


def _measure(shape: Shape) -> None:
    """Set its reach, and its children's `x` relative to its own."""
    if isinstance(shape, Column):
        shape.right = COLUMN_INDENT + max(wording.width for _, wording in shape.entries)
    elif isinstance(shape, Box):
        shape.left = shape.right = shape.width / 2
        if not shape.children:
            return
        for before, child in pairwise(shape.children):
            child.x = before.x + before.right + GAP + child.left
        first, last = shape.children[0], shape.children[-1]
        middle = median(child.x for child in shape.children)
        for child in shape.children:
            child.x -= middle
        # The wider gap sets a gate's inputs apart from its neighbour's.
        shape.left = max(shape.left, first.left - first.x) + GAP / 2
        shape.right = max(shape.right, last.x + last.right, TRANSFER_OFFSET + GAP) + GAP / 2
