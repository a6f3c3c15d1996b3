"""The byte-order marks by which a text file shows its encoding."""

import codecs

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


def encoding_by_mark(head: bytes) -> str | None:
    """The encoding that the first bytes name, or None if they are no mark."""
    return next((encoding for mark, encoding in _MARKS.items() if head.startswith(mark)), None)
