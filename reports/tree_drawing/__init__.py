"""A fault tree as SVG, with the usual gate symbols."""

from reports.tree_drawing.picture import draw_tree

__all__ = ["draw_tree"]
