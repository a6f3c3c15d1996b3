"""What the templates can call: texts, number forms, estimates and charts."""

from collections.abc import MutableMapping
from contextlib import suppress
from functools import cache, lru_cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any
from zlib import crc32

from jinja2 import Environment, FileSystemBytecodeCache, PackageLoader, StrictUndefined
from jinja2.bccache import Bucket

from reports.inspection import reasons
from reports.page import charts
from reports.page.cells import Cells
from reports.page.estimates import estimate
from reports.page.inspection import InspectionTable, chance
from reports.page.trees import TreeResults
from reports.paper import paper_for
from schemas.findings import finding_text
from schemas.reasons import factor_list, reason
from schemas.texts import Catalogue, catalogue


class _RowEnvironment(Environment):
    """Jinja, without two costs that a report of hundreds of cohorts would feel."""

    def getattr(self, obj: Any, attribute: str) -> Any:
        """`row.name` is read as a key at once. Jinja tries an attribute, which is slow to fail."""
        if type(obj) is dict and attribute in obj:
            return obj[attribute]
        return super().getattr(obj, attribute)

    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """Jinja's own ChainMap is slow to copy, and each of thousands of renderings copies it."""
        return {**self.globals, **(d or {})}


class _CompiledTemplates(FileSystemBytecodeCache):
    """Kept in a private temporary folder, since compiling takes a third of a report's time."""

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


def _compiled_templates() -> _CompiledTemplates | None:
    """Jinja notices a changed template. The options in this file change the code too."""
    try:
        options = crc32(Path(__file__).read_bytes() + version("jinja2").encode())
        return _CompiledTemplates(pattern=f"axlebox-{options:x}-%s.cache")
    except (OSError, RuntimeError):  # there is no such folder to be had
        return None


@cache
def environment(language: str) -> Environment:
    """Everything that a template prints is escaped, the catalogue's texts included."""
    texts = catalogue(language)
    templates = _RowEnvironment(
        loader=PackageLoader(str(__package__)),
        autoescape=True,
        undefined=StrictUndefined,
        lstrip_blocks=True,
        auto_reload=False,
        bytecode_cache=_compiled_templates(),
        optimized=False,  # folding constants costs more than it saves in one report
    )
    templates.globals |= {
        "texts": texts,
        "t": texts.text,
        "estimate": partial(estimate, texts),
        "cells": Cells(texts),
        "reason": partial(reason, texts=texts),
        "finding_text": partial(finding_text, texts),
        "factor_list": partial(factor_list, texts=texts),
        "charts": charts,
        "paper_for": paper_for,
        "chance": partial(chance, texts),
        "reasons": partial(reasons, texts),
        "InspectionTable": InspectionTable,
        "TreeResults": TreeResults,
    }
    templates.filters |= {
        form: partial(texts.format_field, format_spec=form)
        for form in ("count", "number", "exact", "percent", "date")
    }
    templates.filters |= {
        "word": lru_cache(1024)(lambda name, table: texts.format_field(name, f"@{table}")),
        "upper_first": lambda text: text[:1].upper() + text[1:],
        "p_value": partial(_p_value, texts),
    }
    return templates


def _p_value(texts: Catalogue, p: float | None) -> str:
    if p is None or 0.001 <= p <= 0.999:
        return texts.format_field(p, ".3f")
    return f"<{_p_value(texts, 0.001)}" if p < 0.001 else f">{_p_value(texts, 0.999)}"
