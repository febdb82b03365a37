"""Layers with no date: elevation, land cover, soil and E."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urljoin
from xml.etree import ElementTree

import numpy as np
import rasterio
from affine import Affine
from pyproj.exceptions import CRSError
from rasterio.errors import RasterioError

from ingest.fetch.addresses import followable, shown
from ingest.fetch.errors import FetchError, UnusableError
from ingest.fetch.files import unpack
from ingest.fetch.job import Job, digest_of
from ingest.fetch.layers.sources import source_of
from ingest.fetch.manifest import Answer, Note, Source
from ingest.fetch.stac.catalogue import Catalogue
from ingest.fetch.windows.cut import Piece, cut, is_complete, values_at
from ingest.fetch.windows.remote import Link

_COLLECTIONS = {"elevation": "cop-dem-glo-30", "land_cover": "esa-worldcover"}
_NO_SOIL = 255
_MOST_E_BYTES = 2**30


@dataclass(frozen=True)
class _Tile:
    link: Link
    piece: Piece


def fetch_from_catalogue(job: Job, catalogue: Catalogue, layer: str) -> None:
    """Land cover is of the latest year alone: WorldCover's two years differ in method, and so show false change."""
    question = digest_of(job.ground.digest, job.collection(layer))
    if job.is_settled(layer, question):
        return
    try:
        items = [item for item in catalogue.search(layer, [_COLLECTIONS[layer]], [None]) if item.asset("data", "map")]
    except FetchError as error:
        if not job.is_settled(layer, question, or_open=True):
            raise
        job.remarks.append(f"It could not be looked up again. {error}")
        return
    year = max((item.date.year for item in items), default=None)
    nodata = 0 if layer == "land_cover" else None
    tiles = [
        _Tile(catalogue.link(item, item.asset("data", "map") or {}), Piece(item.id, nodata))
        for item in items
        if layer == "elevation" or item.date.year == year
    ]
    other = next((item.collection for item in items if item.collection != _COLLECTIONS[layer]), None)
    _fetch_tiles(job, layer, question, tiles, source_of(layer, year, other))


def fetch_soil(job: Job) -> None:
    address = job.fetch.addresses.soilgrids
    if not job.is_settled("soil", question := digest_of(job.ground.digest, file_name(address))):
        is_list = file_name(address).lower().endswith(".vrt")
        tiles = list(_listed(job, address)) if is_list else [_Tile(Link(address), Piece(file_name(address), _NO_SOIL))]
        _fetch_tiles(job, "soil", question, tiles, source_of("soil"))


def fetch_stress_e(job: Job) -> None:
    address, path = job.fetch.addresses.chave_e, job.folder("stress_e", "stress_e.tif")
    piece, source = Piece(file_name(address), crs="EPSG:4326"), source_of("stress_e")
    job.remarks.append(f"Licence: {source.licence}.")
    if job.is_settled("stress_e", question := digest_of(job.ground.digest, piece.id)):
        return
    if not is_complete(path, piece, job.ground):
        with job.cached(address, ".zip", _MOST_E_BYTES) as archive, tempfile.TemporaryDirectory() as scratch:
            if archive is None:
                return
            for suffix in (".hdr", ".bil"):
                unpack(archive, f"e{suffix}", grid := Path(scratch, f"e{suffix}"), _MOST_E_BYTES, address)
            try:
                with rasterio.open(grid, driver="EHdr") as dataset:
                    cut(dataset, path, piece, job.ground)
            except RasterioError:
                raise UnusableError(f"{shown(address)} holds a damaged grid. Fetch again.") from None
    if not job.dry_run:
        _settle(job, "stress_e", question, {path: _Tile(Link(address), piece)} if path.is_file() else {}, source)


def file_name(address: str) -> str:
    """What tells a source's files apart, whichever mirror serves them."""
    return shown(address).rpartition("/")[2]


def _fetch_tiles(job: Job, layer: str, question: str, tiles: Sequence[_Tile], source: Source) -> None:
    folder = job.folder(layer)
    names = {f"{digest_of(tile.piece.id)}.tif": tile for tile in tiles}

    def copy(name: str) -> bool:
        return job.copy(names[name].link, job.draft(folder) / name, names[name].piece)

    is_copied = job.each(f"{layer}: tiles", copy, list(names))
    if not job.dry_run:
        copied = {folder / name: names[name] for name, is_there in zip(names, is_copied, strict=True) if is_there}
        if copied:
            job.finish(folder)
            job.manifest.remove(e for e in job.manifest.entries(layer) if job.project / e.file not in copied)
        _settle(job, layer, question, copied, source)


def _settle(job: Job, layer: str, question: str, tiles: dict[Path, _Tile], source: Source) -> None:
    entries = [
        job.manifest.describe(path, layer, source, tile.piece.id, tile.link.address) for path, tile in tiles.items()
    ]
    job.manifest.record(*entries)
    has_data = job.ground.nothing()
    for entry in job.manifest.entries(layer):
        has_data |= ~np.isnan(values_at(job.project / entry.file, job.ground, ~has_data))
    lacking = job.ground.lacking(has_data)
    message = f"The source has no {layer} for {lacking:,} of {job.ground.count:,} farms and plots."
    notes = [Note(code="fetch_layer_lacking", message=message)] if lacking else []
    # Another catalogue may have what this one lacks altogether.
    answer = Answer(question=question, is_final=bool(entries), files=[entry.file for entry in entries], notes=notes)
    job.manifest.answer(layer, answer)


def _listed(job: Job, address: str) -> Iterator[_Tile]:
    """The tiles of a VRT that lie near the ground. GDAL is not given the VRT, as it would open whatever that names."""
    try:
        root = ElementTree.fromstring(job.web.request(address).content)
        transform = Affine.from_gdal(*map(float, root.findtext("GeoTransform", "").split(",")))
        columns, rows = ~transform @ tuple(job.ground.boxes_in(root.findtext("SRS") or "EPSG:4326"))
        nodata = float(root.findtext(".//NoDataValue") or _NO_SOIL)
        for source in root.iterfind("VRTRasterBand/*[SourceFilename]"):
            [place], name = source.findall("DstRect"), source.findtext("SourceFilename", "").strip()
            left, top, width, height = (float(place.attrib[key]) for key in ("xOff", "yOff", "xSize", "ySize"))
            is_across = (columns.max(axis=1) > left) & (columns.min(axis=1) < left + width)
            if (is_across & (rows.max(axis=1) > top) & (rows.min(axis=1) < top + height)).any():
                url = name if name.startswith("/") else urljoin(address, name)
                yield _Tile(Link(followable(url, address)), Piece(shown(name), nodata))
    except (ElementTree.ParseError, ValueError, TypeError, KeyError, CRSError):
        raise UnusableError(f"{shown(address)} is not a VRT that lists tiles. Check the address.") from None
