"""The three CSV files of a claim, as DuckDB writes and reads them."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from dagster_project.project.sql import literal

BYTE_ORDER_MARK = "\ufeff"  # without it Excel garbles accents
NEEDS_QUOTES = r'[,;"\t\r\n]'
CHECK_PREFIX, CHECK_DIGITS = "x", 10  # the letter keeps a spreadsheet from taking 12345e6789 for a number
ID, WORD, YEAR, TONNES, HECTARES = "id", "varchar", "integer", "decimal(18, 3)", "decimal(18, 4)"

# What a spreadsheet would run as a formula, or turn into a number, a date or a truth value.
_MONTH = "(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_NOT_TEXT = (
    r"(?is)[''=+\-@\s].*|[$€£(.]?\d[\d\s.,/:%)$€£+\-]*(e[+\-]?\d+|\s?[ap]m)?"
    rf"|\d+[ /\-]?{_MONTH}[\d /\-]*|{_MONTH}[\d /\-]+|true|false"
)
_PLAIN_NUMBER = r"0|[1-9]\d{0,10}"
_READING = """auto_detect = false, header = true, quote = '"', escape = '"', hive_partitioning = false"""
_LONGEST_LINE, _LONGEST_BOUNDARY = 2_000_000, 16_000_000


@dataclass(frozen=True)
class Rows:
    """A file, whose rows are numbered in `entry` and end in a `check`. The plan offers them as `new_NAME`."""

    name: str
    columns: dict[str, str]
    order: str

    @property
    def file(self) -> str:
        return f"{self.name}.csv"

    @property
    def types(self) -> dict[str, str]:
        return {"entry": "bigint", **self.columns, "check": WORD}

    @property
    def header(self) -> str:
        return f"{BYTE_ORDER_MARK}{','.join(self.types)}\n"


ENTRIES = Rows(
    "entries",
    {"area_id": ID, "farmer_id": ID, "vintage": YEAR, "kind": WORD, "cause": WORD}
    | {"tco2e": TONNES, "buffer_tco2e": TONNES, "other_area_id": ID},
    order="area_id, step, vintage, kind, other_area_id",
)
PAYABLES = Rows(
    "payables", {"area_id": ID, "farmer_id": ID, "payable_tco2e": TONNES, "carried_tco2e": TONNES}, order="area_id"
)
LAND = Rows(
    "land",
    {"area_id": ID, "farmer_id": ID, "stratum": ID, "status": WORD, "area_ha": HECTARES, "own_ha": HECTARES}
    | {"first_t_ha": HECTARES, "felled_tco2e": TONNES, "shape": WORD, "geometry": WORD},
    order="area_id",
)
FILES = (ENTRIES, PAYABLES, LAND)


def as_text(column: str) -> str:
    """SQL for the user's text with an apostrophe before it, where a spreadsheet would not leave it as it is."""
    is_altered = f"regexp_full_match({column}, '{_NOT_TEXT}') and not regexp_full_match({column}, '{_PLAIN_NUMBER}')"
    return f"if({is_altered}, '''' || {column}, {column})"


def write_rows(db: DuckDBPyConnection, rows: Rows, path: Path, salt: str) -> int:
    """Returns their count. The lines are put together here, so that no library's quoting can change a digest."""
    cells = ", ',', ".join(_cell(name, type_) for name, type_ in rows.columns.items())
    # Stored first, so that the sort has the memory to itself.
    db.execute(f"create temp table unsorted as select {rows.order}, concat(',', {cells}) as cells from new_{rows.name}")
    lines = (
        f"select concat(row_number() over (), cells) as line from (select cells from unsorted order by {rows.order})"
    )
    checked = (
        f"select concat(line, ',{CHECK_PREFIX}', left(md5({literal(salt)} || line), {CHECK_DIGITS})) from ({lines})"
    )
    options = f"format csv, header false, quote '', escape '', prefix {literal(rows.header)}, suffix '\n'"
    count = db.execute(f"copy ({checked}) to {literal(path)} ({options})").fetchall()[0][0]
    db.execute("drop table unsorted")
    if not count:
        path.write_bytes(rows.header.encode())
    return count


def select_rows(rows: Rows, paths: Sequence[Path]) -> str:
    """SQL for the rows of checked files, which are those of claim 1, 2 and so on."""
    types = {name: WORD if type_ == ID else type_ for name, type_ in rows.types.items()}
    if not paths:
        nulls = ", ".join(f"null::{types[name]} as {name}" for name in ("entry", *rows.columns))
        return f"select 0 as claim_number, {nulls} where false"
    columns = ", ".join(
        f"if(starts_with({name}, ''''), {name}[2:], {name}) as {name}" if type_ == ID else name
        for name, type_ in rows.columns.items()
    )

    def read(path: Path) -> str:
        """Each file of each claim takes a buffer, so they are no larger than a line can be."""
        size = min(path.stat().st_size + 1024, _LONGEST_BOUNDARY if rows is LAND else _LONGEST_LINE)
        limits = f"max_line_size = {size}, buffer_size = {size}"
        return f"read_csv({literal(_no_pattern(path))}, columns = {types}, {_READING}, {limits})"

    return " union all ".join(
        f"select {number} as claim_number, entry, {columns} from {read(path)}" for number, path in enumerate(paths, 1)
    )


def _cell(name: str, type_: str) -> str:
    if type_ not in (ID, WORD):
        return f"cast({name} as {type_})"
    text = as_text(name) if type_ == ID else name
    return f"""if(regexp_matches({name}, '{NEEDS_QUOTES}'), '"' || replace({text}, '"', '""') || '"', {text})"""


def _no_pattern(path: Path) -> str:
    return "".join(f"[{letter}]" if letter in "*?[" else letter for letter in path.as_posix())
