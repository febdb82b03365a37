"""Opening an input file as sheets."""

import re
import shutil
import tempfile
import zipfile
from pathlib import Path, PurePosixPath

import numpy as np

from ingest.errors import InputError
from ingest.findings import Finding, found
from ingest.settings import Settings
from ingest.tables.formats.delimited import read_delimited
from ingest.tables.formats.limits import check_size, open_archive
from ingest.tables.formats.sheet import Sheet
from ingest.tables.headings.recognise import named_by, tables_in
from ingest.tables.values.text import listing
from ingest.tables.walk import PICTURES, SIDECARS, VECTORS, WORKBOOKS, is_litter

_ZIPPED_TEXT = (".csv", ".tsv")
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


def open_sheets(path: Path, label: str, settings: Settings, findings: list[Finding]) -> list[Sheet]:
    """The sheets, layers or archived tables of a file."""
    try:
        return _open(path, label, settings, findings)
    except OSError as error:
        raise InputError(
            f"the file cannot be opened ({error.strerror}). Close it, or check its permissions.", label
        ) from error
    except InputError as error:
        # Notes are kept in .txt and .json files too.
        if path.suffix.lower() in (".txt", ".json") and not named_by(path.stem, tables_in(label.partition("/")[0])):
            message = f"The file is not read as a table: {str(error).partition(': ')[2]}"
            findings.append(found("file_not_read", message, source_file=label))
            return []
        raise


def _open(path: Path, label: str, settings: Settings, findings: list[Finding]) -> list[Sheet]:
    """What a file starts with outranks its extension: many an .xls is text, and many a .csv a workbook."""
    reading, suffix = settings.reading, path.suffix.lower()
    check_size(path.stat().st_size, label, reading)
    with path.open("rb") as file:
        start = file.read(8)
    if not start:
        raise InputError("the file is empty. Export it again, or remove it.", label)
    if suffix in VECTORS:
        return _open_vector(path, label, settings)
    if suffix == ".zip":
        return _open_zip(path, label, settings, findings)
    if suffix == ".parquet" or start.startswith(b"PAR1\x15"):
        from ingest.tables.formats.parquet import read_parquet

        return [read_parquet(path, label, reading)]
    is_zipped = start.startswith(b"PK\x03\x04")
    if is_zipped or start.startswith(b"\xd0\xcf\x11\xe0") or (suffix in WORKBOOKS and suffix != ".xls"):
        from ingest.tables.formats.workbook import read_workbook

        return read_workbook(path, label, is_zipped, reading)
    if start.lstrip(b"\xef\xbb\xbf \r\n").lower().startswith((b"<htm", b"<!do", b"<?xm", b"<tab")):
        raise InputError("this is a web page or XML, and not a table. Open it and save it as xlsx or CSV.", label)
    return [read_delimited(path, None, reading.for_sheet(label, None), findings)]


def _open_zip(path: Path, label: str, settings: Settings, findings: list[Finding]) -> list[Sheet]:
    """CSV files as ODK Central exports them, and Shapefiles as a GIS does."""
    with open_archive(path, label, settings.reading, (*_ZIPPED_TEXT, *_SHAPEFILE_PARTS)) as archive:
        names = [name for name in sorted(archive.namelist()) if not any(map(is_litter, PurePosixPath(name).parts))]
        sheets = [
            read_delimited(archive.read(name), name, settings.reading.for_sheet(label, name), findings)
            for name in names
            if name.lower().endswith(_ZIPPED_TEXT)
        ]
        shapefiles = [name for name in names if name.lower().endswith(".shp")]
        for name in shapefiles:
            sheets += _open_zipped_shapefile(archive, name, label, settings)
        expected = ("/", *_ZIPPED_TEXT, *PICTURES, *((".shp", *SIDECARS) if shapefiles else ()))
        if others := [name for name in names if not name.lower().endswith(expected)]:
            message = f"Only CSV files and Shapefiles are read from a zip file. Unpack these: {listing(others)}."
            findings.append(found("file_not_read", message, source_file=label))
        return sheets


def _open_zipped_shapefile(archive: zipfile.ZipFile, name: str, label: str, settings: Settings) -> list[Sheet]:
    """Unpacked under a name of our own, so that no path in the archive decides where a file goes."""
    with tempfile.TemporaryDirectory() as folder:
        stem = re.sub(r"[^\w -]", "_", PurePosixPath(name).stem)[:50] or "shapes"
        for member in archive.namelist():
            if member[:-4] == name[:-4] and (suffix := member[-4:].lower()) in _SHAPEFILE_PARTS:
                with archive.open(member) as packed, Path(folder, stem + suffix).open("wb") as unpacked:
                    shutil.copyfileobj(packed, unpacked)
        return _open_vector(Path(folder, f"{stem}.shp"), label, settings, name)


def _open_vector(path: Path, label: str, settings: Settings, member: str | None = None) -> list[Sheet]:
    from ingest.geometry.vector import read_vector

    return [
        Sheet(
            label,
            name or member,
            layer.column_names,
            layer.columns,
            np.arange(1, len(layer) + 1, dtype=np.int32),
            settings.reading.for_sheet(label, name or member),
        )
        for name, layer in read_vector(path, label, settings)
    ]
