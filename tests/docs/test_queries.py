"""Every query in docs/queries.md runs on the demo, and has something to show."""

import json
import re
from pathlib import Path

import pytest

PAGE = Path(__file__).resolve().parents[2] / "docs" / "queries.md"
QUERIES = dict(re.findall(r"### (.*?)\n.*?```sql\n(.*?)```", PAGE.read_text("utf-8"), re.DOTALL))


def test_no_query_on_the_page_is_missed():
    assert len(QUERIES) == PAGE.read_text("utf-8").count("```sql") >= 15


@pytest.mark.parametrize("question", QUERIES)
def test_query(axlebox, demo_project, question):
    result = axlebox("sql", QUERIES[question], "--format", "json", "--project", demo_project)
    assert result.exit_code == 0, result.stderr
    assert json.loads(result.stdout)
