"""The optional table of farmers' names. No run reads its folder, so they reach only statements and payment lists."""

from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc
from duckdb import DuckDBPyConnection

from ingest.errors import InputError
from ingest.settings import Settings
from ingest.tables.formats.files import open_sheets
from ingest.tables.formats.sheet import Sheet
from ingest.tables.values.text import clean, fold, quote
from ingest.tables.walk import WORKBOOKS

FOLDER = "private"
LANGUAGES = {
    "en": ("english", "ingles", "anglais"),
    "es": ("spanish", "espanol", "espagnol", "espanhol"),
    "fr": ("french", "francais", "frances"),
    "pt": ("portuguese", "portugues", "portugais"),
}
_SUFFIXES = (".csv", ".tsv", ".parquet", *WORKBOOKS)
_HEADERS = {
    "farmer_id": ("farmer_id",),
    "name": ("name", "farmer_name", "full_name", "nombre", "nom", "nome"),
    "language": ("language", "idioma", "langue"),
}


def offer_names(db: DuckDBPyConnection, project: Path, settings: Settings) -> bool:
    """Makes `names`, of farmer_id, name and language, from private/farmers. False if there is no such file."""
    db.execute("create temp table named (farmer_id varchar, name varchar, language varchar, file varchar, row integer)")
    paths = [path for path in sorted((project / FOLDER).glob("[Ff]armers*")) if path.suffix.lower() in _SUFFIXES]
    for path in paths:
        if not (sheets := open_sheets(path, f"{FOLDER}/{path.name}", settings, [])):
            raise InputError(
                "the file holds no table. Give it the columns farmer_id and name.", f"{FOLDER}/{path.name}"
            )
        for sheet in [each for each in sheets if each.column("farmer_id") is not None] or sheets:
            db.register("sheet", _table(sheet))
            db.execute(
                "insert into named by name select *, ? as file from sheet where farmer_id is not null", [sheet.file]
            )
            db.unregister("sheet")
    for farmer_id, file, row in db.execute("""
        select farmer_id, file, row from named
        qualify (name, language) is distinct from first((name, language))
            over (partition by farmer_id order by file, row)
        order by file, row limit 1
    """).fetchall():
        raise InputError(f"{quote(farmer_id)} is listed again, with another name or language. Keep one.", file, row=row)
    db.execute("create temp table names as select distinct farmer_id, name, language from named; drop table named")
    return bool(paths)


def private_folder(path: Path) -> Path:
    """Makes a folder for files with names in them, which git then leaves out."""
    path.mkdir(parents=True, exist_ok=True)
    (path / ".gitignore").write_text("*\n", encoding="utf-8")
    return path


def _table(sheet: Sheet) -> pa.Table:
    columns = {}
    for name, headers in _HEADERS.items():
        if (cells := sheet.column(*headers)) is None and name != "language":
            raise sheet.error(f"there is no column {name}. The first row must name farmer_id and name.")
        columns[name] = pa.nulls(len(sheet), pa.string()) if cells is None else clean(cells.cast(pa.string()))
    written = pc.unique(columns["language"]).drop_null()
    codes = pa.array([_code(text, sheet, columns["language"]) for text in written.to_pylist()], pa.string())
    return pa.table(columns | {"language": codes.take(pc.index_in(columns["language"], written)), "row": sheet.rows})


def _code(text: str, sheet: Sheet, cells: pa.Array) -> str:
    word = fold(text).replace("_", "-").partition("-")[0]
    for code, names in LANGUAGES.items():
        if word in (code, *names):
            return code
    message = f"there are no statements in {quote(text)}. Write one of {', '.join(LANGUAGES)}, or leave the cell blank."
    raise sheet.error(message, pc.index(cells, text).as_py())
