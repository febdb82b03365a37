"""The catalogue and the code that raises findings agree."""

import re

from ingest.findings import catalogue
from tests.paths import ROOT


def sources(pattern, *folders):
    return "\n".join(path.read_text(encoding="utf-8") for folder in folders for path in (ROOT / folder).rglob(pattern))


PYTHON, SQL = sources("*.py", "ingest", "ml", "dagster_project"), sources("*.sql", "dbt/models", "dbt/macros")


def test_every_kind_has_a_severity_and_whole_sentences():
    for kind in catalogue().values():
        assert kind.severity in ("error", "warning", "info"), kind.code
        assert kind.meaning.endswith(".") and kind.remedy.endswith("."), kind.code


def test_every_code_that_is_raised_by_name_is_in_the_catalogue():
    raised = {*re.findall(r'\bfound\(\s*"(\w+)"', PYTHON), *re.findall(r"'(\w+)' as code\b", SQL)}
    assert len(raised) > 100
    assert raised - catalogue().keys() == set()


def test_severities_stand_in_the_catalogue_alone():
    assert re.findall(r'[fF]inding\(\s*"(?:error|warning|info)",\s*"\w+"', PYTHON) == []
    assert re.findall(r"'(?:error|warning|info)' as severity", SQL) == []
