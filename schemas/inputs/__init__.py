"""The three inputs: their columns, the headers that name them, and the rules for their rows."""

from schemas.inputs.fields import INPUTS, Field, Input, InputName

__all__ = ["INPUTS", "Field", "Input", "InputName"]
