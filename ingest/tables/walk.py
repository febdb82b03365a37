"""Finding a project's input files."""

import os
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from ingest.errors import InputError
from ingest.findings import Finding, found
from ingest.settings import Settings
from ingest.surveys.registers import stands_for_areas
from ingest.tables.headings.headers import IGNORE
from ingest.tables.headings.recognise import FOLDERS, ROOT_TABLES, named_by
from ingest.tables.values.text import listing

_TEXT = (".csv", ".tsv", ".tab", ".txt")
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
VECTORS = (".geojson", ".json", ".gpkg", ".shp", ".kml", ".kmz", ".fgb")
_READABLE = (*_TEXT, *WORKBOOKS, *VECTORS, ".parquet", ".zip")
SIDECARS = (".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qmd", ".qml", ".xml", ".gpkg-wal", ".gpkg-shm")
PICTURES = (".jpg", ".jpeg", ".png", ".heic", ".webp")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "__macosx")


def table_files(project: Path, settings: Settings) -> Iterator[tuple[Path, str]]:
    """Each file that is read or reported, with its name for messages. Logs beside the settings are neither."""
    for path in _walk(project):
        label = unicodedata.normalize("NFC", os.fsencode(path.relative_to(project).as_posix()).decode(errors="replace"))
        suffix = path.suffix.lower()
        is_data = suffix in (*_READABLE, *SIDECARS) and suffix not in (".txt", ".json")
        if is_data or not _is_stray(path, label) or _is_chosen(label, settings):
            yield path, label


def find_files(project: Path, settings: Settings, findings: list[Finding]) -> Iterator[tuple[Path, str]]:
    """Each file that may hold a table. All others in the input folders are reported."""
    pictures = []
    for path, label in table_files(project, settings):
        suffix, is_chosen = path.suffix.lower(), _is_chosen(label, settings)
        if settings.reading.for_sheet(label, None).table == IGNORE and not is_chosen:
            continue
        if _is_stray(path, label) and not is_chosen:
            if suffix in _READABLE:
                message = (
                    "The file is not read. Field sheets and survey exports belong in field/, and a list of farms is "
                    "named areas or lies in areas/."
                )
                findings.append(found("file_not_read", message, source_file=label))
        elif suffix in _READABLE:
            yield path, label
        elif suffix in PICTURES:
            pictures.append(label)
        elif not (suffix in SIDECARS and _has_main_file(path)):
            message = "The file is not read. Tables are CSV, TSV, Excel, ods, Parquet or vector files."
            findings.append(found("file_not_read", message, source_file=label))
    if pictures:
        findings.append(found("pictures_not_read", f"Pictures are not read: {listing(pictures, 3)}."))


def _is_stray(path: Path, label: str) -> bool:
    is_findings = path.stem.lower().startswith("findings") and path.suffix.lower() in WORKBOOKS  # With corrections.
    return "/" not in label and not (named_by(path.stem, ROOT_TABLES) or is_findings or stands_for_areas(path))


def _is_chosen(label: str, settings: Settings) -> bool:
    return any(
        entry.table not in (None, IGNORE) and entry.covers(label, entry.sheet) for entry in settings.reading.files
    )


def _walk(project: Path) -> Iterator[Path]:
    for entry in sorted(project.iterdir()):
        if is_litter(entry.name):
            continue
        if not entry.is_dir():
            yield entry
        elif entry.name in FOLDERS or any(entry.name == table.location for table in ROOT_TABLES):
            for folder, subfolders, names in _walk_folder(entry):
                subfolders[:] = sorted(name for name in subfolders if not is_litter(name))
                yield from (Path(folder, name) for name in sorted(names) if not is_litter(name))
        elif entry.name.lower() in FOLDERS:
            raise InputError(f"folder names are in lower case. Rename it to {entry.name.lower()}.", entry.name)


def _walk_folder(folder: Path) -> Iterator[tuple[str, list[str], list[str]]]:
    def refuse(error: OSError) -> None:
        raise InputError(
            f"the folder cannot be opened ({error.strerror}). Check its permissions.", Path(error.filename).name
        )

    return os.walk(folder, onerror=refuse, followlinks=True)


def is_litter(name: str) -> bool:
    """Hidden files, and the lock files of Excel and LibreOffice."""
    return name.startswith((".", "~$")) or name.lower() in _SYSTEM_FILES


def _has_main_file(path: Path) -> bool:
    stem = path.stem.removesuffix(".shp")
    return any(path.with_name(stem + suffix).exists() for suffix in (".shp", ".SHP", ".gpkg", ".geojson"))
