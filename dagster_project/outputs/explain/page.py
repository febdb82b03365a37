"""Lays out an explanation as plain text."""

import re
import textwrap
from collections.abc import Sequence

from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import one_line, significant
from ingest.errors import locate

MAX_LISTED = 40
_WIDTH = 116
_NAME = re.compile(r"\b[A-Za-z_]\w*", re.ASCII)


class Page:
    def __init__(self, title: str) -> None:
        self._lines = [one_line(title)]

    def __str__(self) -> str:
        return "\n".join(line.rstrip() for line in self._lines)

    def heading(self, text: str) -> None:
        self._lines += ["", one_line(text)]

    def say(self, text: str) -> None:
        self._lines += textwrap.wrap(
            one_line(text),
            _WIDTH,
            initial_indent="  ",
            subsequent_indent="    ",
            break_long_words=False,
            break_on_hyphens=False,
        )

    def equation(
        self, source: str, name: str, formula: str, result: float | None, unit: str = "", **terms: float | None
    ) -> None:
        """`formula` in symbols, then with the stored value of each term, then the stored result."""
        filled = _NAME.sub(lambda word: _term(terms[word[0]]) if word[0] in terms else word[0], formula)
        indent = " " * (4 + len(name))
        self.say(source)
        self._lines += [
            f"    {name} = {one_line(formula)}",
            f"{indent} = {one_line(filled)}",
            f"{indent} = {significant(result)} {unit}",
        ]

    def table(self, header: Sequence[str], rows: Sequence[Sequence[object]], total: int = 0, rest: str = "") -> None:
        """The first rows of `total`, with numbers to the right. Columns that are empty throughout are dropped."""
        shown = rows[:MAX_LISTED]
        columns = []
        for title, values in zip(header, zip(*shown, strict=True), strict=False):
            if any(value not in (None, "") for value in values):
                cells = [one_line(title), *map(_cell, values)]
                align = str.rjust if any(isinstance(value, int | float) for value in values) else str.ljust
                columns.append([align(cell, max(map(len, cells))) for cell in cells])
        self._lines += ["    " + "  ".join(line) for line in zip(*columns, strict=True)]
        if (more := max(total, len(rows)) - len(shown)) > 0:
            self.say(f"{more:,} more are in marts.{rest}.")


def source_of(row: Row) -> str:
    return locate(row.source_file, getattr(row, "source_sheet", None), row.source_row)


def list_findings(page: Page, marts: Marts, condition: str, *parameters: object) -> None:
    findings = marts.rows(
        f"""
        select *, count(*) over () as total from findings where {condition}
        order by list_position(['error', 'warning', 'info'], severity), source_file, source_row, code, message
        limit {MAX_LISTED}
        """,
        *parameters,
    )
    if findings:
        page.heading("Findings")
        last_of_kind = {finding.code: finding for finding in findings}
        for finding in findings:
            place = source_of(finding) or _scope(finding)
            page.say(f"{finding.severity}, {finding.code}{f' ({place})' if place else ''}: {finding.message}")
            remedy = getattr(finding, "remedy", None)
            if remedy and finding.severity != "info" and finding is last_of_kind[finding.code]:
                page.say(f"What to do about {finding.code}: {remedy}")
        if more := findings[0].total - len(findings):
            page.say(f"{more:,} more are in marts.findings.")


def _scope(finding: Row) -> str:
    """Tells a finding about the whole stratum from one about the subject itself."""
    if finding.plot_id or finding.area_id:
        return ""
    return ", ".join(f"{key} {value}" for key in ("stratum", "survey") if (value := getattr(finding, key)))


def _term(value: float | None) -> str:
    text = significant(value).replace(",", "")
    return f"({text})" if text.startswith("-") else text


def _cell(value: object) -> str:
    if isinstance(value, float):
        return significant(value)
    return "" if value is None else one_line(value)
