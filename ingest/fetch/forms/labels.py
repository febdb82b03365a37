"""A Kobo export holds the codes of choices. Their labels go into one more sheet, so that one file has it all."""

import io
import re
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

import xlsxwriter
from python_calamine import CalamineWorkbook

from ingest.errors import InputError
from ingest.fetch.errors import FetchError
from ingest.settings.reading import ReadingSettings
from ingest.surveys.choices import LABELS_HEADERS, LABELS_SHEET, Labels
from ingest.tables.formats.workbook import read_workbook

Sheets = dict[str, list[list[Any]]]


def read_export(path: Path) -> Sheets:
    """The cells of each sheet, once the table reader has found the workbook whole and within its limits."""
    try:
        sheets = read_workbook(path, "the server's export", True, ReadingSettings())
    except InputError as error:
        raise FetchError(str(error)) from None
    if not any("_uuid" in sheet.headers for sheet in sheets):
        raise FetchError("the server sent a workbook that is no export of submissions. Fetch again.")
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
        return {sheet.name: workbook.get_sheet_by_name(sheet.name).to_python() for sheet in sheets if sheet.name}


def versions_in(sheets: Sheets) -> list[str]:
    """The versions of the form that the submissions were made with, in order of first use."""
    versions = [
        row[rows[0].index("__version__")]
        for rows in sheets.values()
        if rows and "__version__" in rows[0]
        for row in rows[1:]
    ]
    return [version for version in dict.fromkeys(versions) if version and isinstance(version, str)]


def choice_labels(content: Any, language: str | None) -> Labels:
    """For each question with one answer from a list in the form, the label of each choice."""
    if not isinstance(content, dict):
        return {}
    names = [str(name) for name in _listed(content.get("translations"))]
    is_wanted = [name == language if language else bool(re.search("(?i)latin|s?cientifi", name)) for name in names]
    translation = is_wanted.index(True) if any(is_wanted) else 0
    lists: dict[str, dict[str, str]] = {}
    for choice in _listed(content.get("choices")):
        if isinstance(choice, dict) and (label := _label(choice, translation)):
            code = choice.get("name", choice.get("$autovalue"))
            lists.setdefault(str(choice.get("list_name")), {})[str(code)] = label
    return {
        (str(question.get("name") or question.get("$autoname")), code): label
        for question in _listed(content.get("survey"))
        if isinstance(question, dict) and str(question.get("type")).startswith("select_one")
        for code, label in lists.get(str(question.get("select_from_list_name")), {}).items()
    }


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] if value else []


def _label(choice: dict[str, Any], translation: int) -> str:
    """Without the marks that put a name in italics."""
    labels = _listed(choice.get("label"))
    label = next(filter(None, [*labels[translation : translation + 1], *labels]), "")
    return " ".join(re.sub(r"<[^<>]*>|[*_]", " ", str(label)[:500]).split())


def with_labels(sheets: Sheets, labels: Labels) -> bytes:
    """A workbook whose bytes depend on its cells alone. Text stays text, whatever it looks like."""
    if labels:
        sheets = sheets | {LABELS_SHEET: [LABELS_HEADERS, *([*choice, label] for choice, label in labels.items())]}
    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False, "nan_inf_to_errors": True}
    try:
        with xlsxwriter.Workbook(content := io.BytesIO(), options) as workbook:
            workbook.set_properties({"created": datetime(2025, 1, 1)})
            for name, rows in sheets.items():
                sheet = workbook.add_worksheet(name)
                for number, row in enumerate(rows):
                    for position, cell in enumerate(row):
                        if isinstance(cell, str | date | time | timedelta) and cell != "":
                            sheet.write_string(number, position, str(cell))
                        else:
                            sheet.write(number, position, cell)
    except xlsxwriter.exceptions.XlsxInputError:
        raise FetchError("the server's export has sheets with names that no workbook can have.") from None
    return content.getvalue()
