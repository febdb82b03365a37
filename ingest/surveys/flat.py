"""Exports of forms without repeats, such as one tree to a submission, as sheets like any other."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from ingest.errors import locate
from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.surveys.bookkeeping import FIX_PART, is_added, link_rows, texts
from ingest.surveys.choices import with_column, without_columns
from ingest.surveys.entries import MADE_UP, copies_skipped, digest
from ingest.surveys.questions import asked, filled_column, short_name, split_geopoints
from ingest.surveys.versions import KEEP_NEWEST
from ingest.tables.formats.sheet import Sheet, matching
from ingest.tables.headings.headers import STEM_COLUMNS, is_known, mapped_to
from ingest.tables.headings.layout import candidates
from ingest.tables.values.text import MISSING, key, quote


def as_plain_sheets(sheets: list[Sheet], findings: list[Finding]) -> list[Sheet]:
    """Each submission once, from the longest download that has it."""
    seen: dict[str, tuple[Sheet, dict[str, list[str | None]], int]] = {}
    plain = {}
    for sheet, keys in sorted(zip(sheets, link_rows(sheets), strict=True), key=lambda pair: -len(pair[0])):
        answers = {header: texts(sheet, at) for at, header in enumerate(sheet.headers) if not is_added(header, sheet)}
        is_new = np.ones(len(sheet), bool)
        for position, name in enumerate(keys.own):
            first, first_answers, at = seen.setdefault(name, (sheet, answers, position))
            is_new[position] = first is sheet and at == position
            for header in () if is_new[position] else answers.keys() & first_answers.keys():
                if _value(answers[header][position]) != _value(first_answers[header][at]):
                    place = locate(first.file, first.name, int(first.rows[at]))
                    message = f"this row is also at {place}, with another answer to {quote(header)}. {KEEP_NEWEST}"
                    raise sheet.error(message, position)
        if not is_new.all():
            findings.append(copies_skipped(sheet, int((~is_new).sum())))
        plain[id(sheet)] = _with_tags(_with_plain_headers(sheet), keys.own).keep(is_new)
    return [plain[id(sheet)] for sheet in sheets if len(plain[id(sheet)])]


def _value(text: str | None) -> float | str:
    try:
        return float(text or "") if (text or "")[-1:].isdigit() else key(text or "")
    except ValueError:
        return key(text or "")


def _with_plain_headers(sheet: Sheet) -> Sheet:
    """Without the server's columns and the names of groups. The day on which the form was opened is its date."""
    sheet = without_columns(sheet, {at for at, header in enumerate(sheet.headers) if is_added(header, sheet)})
    questions, column_map = asked(sheet), sheet.settings.columns
    headers = [header if mapped_to(header, column_map) else _name(header) for header in sheet.headers]
    days = [at for at, header in enumerate(sheet.headers) if filled_column(header, sheet) == "start_date"]
    if days and "survey_date" not in questions:
        headers[days[0]] = "survey_date"
    parts = {} if "latitude" in questions else split_geopoints(sheet)
    is_corners = not questions & {*STEM_COLUMNS, "species", "area_m2", "radius_m", "length_m", "geometry"}
    unused = {at for at in days if headers[at] != "survey_date"} | {
        at
        for at, header in enumerate(headers)
        if (header == "altitude" or (header == "accuracy" and not is_corners) or header in headers[:at])
        and FIX_PART.search(sheet.headers[at])
    }
    settings = sheet.settings.model_copy(update={"constants": {}, "skip_rows": {}})  # They have been applied.
    sheet = without_columns(replace(sheet, headers=headers, settings=settings), unused)
    for name, cells in parts.items():
        sheet = sheet.with_column(name, cells) if name != "accuracy_m" or is_corners else sheet
    return sheet


def _name(header: str) -> str:
    if part := FIX_PART.search(header):
        return part[1].lower().replace("precision", "accuracy")
    return header if is_known(header) else short_name(header)


def _with_tags(sheet: Sheet, keys: list[str]) -> Sheet:
    """A plant without a tag is named for its submission, as its row changes from one download to the next."""
    found = candidates(sheet, TABLES["plants"])
    if not found.keys() & set(STEM_COLUMNS) or sheet.settings.table not in (None, "plants"):
        return sheet
    made_up = [f"{MADE_UP}{digest(name)}" for name in keys]
    for position, match in found.get("plant_id", []):
        if match.rank < 0 or matching(sheet.columns[position], "[0-9]").any():
            tags = zip(texts(sheet, position), made_up, strict=True)
            return with_column(
                sheet, position, [tag if tag and tag.lower() not in MISSING else own for tag, own in tags]
            )
    return sheet.with_column("plant_id", pa.array(made_up, pa.string()))
