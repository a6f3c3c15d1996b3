"""What the templates can call: texts, number forms, estimates and charts."""

from functools import cache, partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from reports.page import charts
from reports.page.estimates import estimate
from reports.page.trees import Tree
from schemas.texts import catalogue


@cache
def environment(language: str) -> Environment:
    """Everything that a template prints is escaped, the catalogue's texts included."""
    texts = catalogue(language)
    templates = Environment(
        loader=PackageLoader(str(__package__)),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    templates.globals |= {
        "texts": texts,
        "t": texts.text,
        "estimate": partial(estimate, texts),
        "charts": charts,
        "Tree": Tree,
    }
    templates.filters |= {
        form: partial(texts.format_field, format_spec=form)
        for form in ("count", "number", "exact", "percent", "date")
    }
    templates.filters |= {
        "word": lambda name, table: texts.format_field(name, f"@{table}"),
        "upper_first": lambda text: text[:1].upper() + text[1:],
        # A Russian unit such as "мес." brings its own full stop.
        "end_sentence": lambda text: text.removesuffix(".") + ".",
        "p_value": lambda p: (
            f"<{texts.format_field(0.001, 'g')}"
            if p is not None and p < 0.001
            else texts.format_field(p, ".3f")
        ),
    }
    return templates
