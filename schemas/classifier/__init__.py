"""The fault codes of the 1520 mm railways (classifier К ЖА 2005 05).

Codes and causes follow two public copies of the classifier, not the official document. The labels
are our own. Components and roles are model-labelled: no railway expert has checked them.
"""

import csv
from importlib.resources import files
from typing import Any

ROLES = ("failure", "planned", "administrative", "diagnostic", "marker")
CAUSES = ("quality", "wear", "damage")


def built_in() -> list[dict[str, Any]]:
    """One row per code: code, component, role, cause, label_en and label_ru."""
    text = files(__name__).joinpath("1520.csv").read_text(encoding="utf-8")
    return [
        row | {"code": int(row["code"]), "component": row["component"] or None}
        for row in csv.DictReader(text.splitlines())
    ]
