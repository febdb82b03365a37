"""What a list of farms is called, and which of its columns names an area. A person's name never does."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path, PurePosixPath

import pyarrow as pa

from ingest.findings import Finding
from ingest.schema import TABLES
from ingest.surveys.bookkeeping import Texts, texts
from ingest.surveys.questions import FARMER_WORDS
from ingest.tables.formats.sheet import Sheet
from ingest.tables.headings.headers import IGNORE, mapped_to
from ingest.tables.headings.layout import candidates
from ingest.tables.headings.recognise import ROOT_TABLES, holds_plants, named_by, tables_in
from ingest.tables.values.text import key, listing, words

_AREAS = TABLES["areas"]
_FARM_WORDS = frozenset(words("farm area finca predio ferme exploitation fazenda propriedade shamba kebun"))
_PARCEL_WORDS = frozenset(words("parcel plot field parcela lote parcelle champ talhao lahan kipande"))
_ID_WORDS = frozenset(words("id code codigo cod kode number numero num no nr nomor namba"))
_NAME_WORDS = frozenset(words("name nombre nom nome nama jina"))
_FILE_WORDS = frozenset(
    words(
        "farms farmers parcels fincas productores fermes exploitations producteurs fazendas propriedades produtores "
        "mashamba wakulima lahan"
    )
).union(FARMER_WORDS, _FARM_WORDS - {"area"})
_ID_HEADERS = {
    spelling: name
    for name, things in (("area_id", _FARM_WORDS), ("farmer_id", FARMER_WORDS), ("parcel_id", _PARCEL_WORDS))
    for thing in things
    for label in _ID_WORDS
    for spelling in (thing + label, label + thing)
}


def speaks_of_farms(name: str) -> bool:
    return bool(_FILE_WORDS.intersection(word.rstrip("0123456789") for word in words(name)))


def stands_for_areas(path: Path) -> bool:
    """Whether a file beside the settings is named for farms, in a project that has nothing named `areas`."""
    return speaks_of_farms(path.stem) and not any(named_by(other.stem, [_AREAS]) for other in path.parent.iterdir())


def lies_with_areas(sheet: Sheet) -> bool:
    """Whether the settings, or its place outside field/, make a sheet a list of farms."""
    if sheet.settings.table:
        return sheet.settings.table == "areas"
    top = PurePosixPath(sheet.file).parts[0]
    named = named_by(sheet.name or "", ROOT_TABLES) or named_by(PurePosixPath(top).stem, ROOT_TABLES)
    return named[0] is _AREAS if named else top == sheet.file and speaks_of_farms(PurePosixPath(top).stem)


def is_named_for_farms(sheet: Sheet) -> bool:
    """For a file in field/, where `farm_plots` holds plots."""
    name = PurePosixPath(sheet.file).stem
    has_table_name = any(named_by(word, tables_in("field")) or key(word) == "plot" for word in words(name))
    return (speaks_of_farms(name) or bool(named_by(name, [_AREAS]))) and not has_table_name


def id_kind(header: str) -> str | None:
    """area_id, farmer_id or parcel_id, for a header that names such a thing and calls it an id or a code."""
    return _ID_HEADERS.get(key(header))


def holds_names(header: str, cells: Texts) -> bool:
    """A column called name may hold codes, as a KML file's does."""
    return _is_called_name(header) and any(cell and not any(map(str.isdigit, cell)) for cell in cells)


def _is_called_name(header: str) -> bool:
    return bool(_NAME_WORDS.intersection(words(header)))


def with_area_ids(sheet: Sheet, findings: list[Finding]) -> Sheet:
    """Gives a list of farms that has no area_id, or only names, the ids of its parcels or else of its farmers."""
    is_placed = lies_with_areas(sheet)
    if not is_placed and not (sheet.file.startswith("field/") and is_named_for_farms(sheet)):
        return sheet
    found, column_map = candidates(sheet, _AREAS), sheet.settings.columns
    if not found.keys() & {"geometry", "area_ha"} or holds_plants(sheet):
        return sheet
    free = [at for at, header in enumerate(sheet.headers) if not mapped_to(header, column_map)]
    ids = {kind: at for at in reversed(free) if (kind := id_kind(sheet.headers[at]))}
    # In field/, a plot id is a sample plot's.
    if not is_placed and (sheet.settings.table or "plot_id" in candidates(sheet, TABLES["plants"])):
        return sheet
    called_names = [at for at, _ in found.get("area_id", []) if at in free and _is_called_name(sheet.headers[at])]
    names = [at for at in called_names if holds_names(sheet.headers[at], texts(sheet, at))]
    sheet = replace(sheet, settings=sheet.settings.model_copy(update={"table": "areas"}))
    if not ids or len(names) < len(found.get("area_id", [])):
        return sheet
    if "farmer_id" not in ids and "farmer_id" in found:
        ids["farmer_id"] = found["farmer_id"][0][0]
    used = [next(ids[kind] for kind in ("area_id", "parcel_id", "farmer_id") if kind in ids)]
    if used == [ids.get("parcel_id")] and "farmer_id" in ids and _is_shared(sheet, used[0], ids["farmer_id"]):
        used.insert(0, ids["farmer_id"])
    parts = zip(*(texts(sheet, at) for at in used), strict=True)
    area_ids = pa.array(["-".join(filter(None, row)) or None for row in parts], pa.string())
    message = f"There is no area_id, so each area is named by {listing(sheet.headers[at] for at in used)}."
    findings.append(sheet.found("area_id_borrowed", message))
    ignored = [at for at in (*names, *used) if at != ids.get("farmer_id")]
    changes = dict.fromkeys((sheet.headers[at] for at in ignored), IGNORE)
    changes |= {sheet.headers[ids["farmer_id"]]: "farmer_id"} if "farmer_id" in ids else {}
    return sheet.mapping(changes).with_column("area_id", area_ids)


def _is_shared(sheet: Sheet, parcel: int, farmer: int) -> bool:
    """Whether parcels are numbered anew for each farmer."""
    holders = defaultdict(set)
    for parcel_id, farmer_id in zip(texts(sheet, parcel), texts(sheet, farmer), strict=True):
        holders[parcel_id].add(farmer_id)
    return any(len(farmers) > 1 for farmers in holders.values())
