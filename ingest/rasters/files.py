"""Every file that the raster settings can make a run read. Imports nothing heavy, as each run starts here."""

import html
import re
from pathlib import Path

from ingest.rasters.layers import patterns
from ingest.rasters.sentinel.scene_files import find_scenes
from ingest.rasters.storage import archives
from ingest.rasters.storage.bucket import require_geotiff
from ingest.settings import Settings

_VRT_SOURCE = re.compile(r"<Source(?:Filename|Dataset)[^>]*>([^<]+)<")


def raster_inputs(project: Path, settings: Settings) -> list[Path]:
    """Rasters, scenes, their sidecars and metadata, and SNAP's networks. Missing files are left out."""
    data = [path for raster in settings.rasters for path in patterns.find(project, raster.path)]
    others: list[Path] = []
    for entry in settings.scenes:
        for scene in find_scenes(project, entry):
            data += [*scene.bands.values(), *scene.masks]
            others += [archives.split(path)[0] for path in scene.metadata]
    if settings.extraction.snap_auxdata:
        others += patterns.resolve(project, settings.extraction.snap_auxdata).rglob("*")
    others += [file for path in data for file in dataset_files(path)]
    return sorted({path for path in others if path.is_file()})


def dataset_files(path: Path) -> list[Path]:
    """A file, then the others that decide what GDAL reads from it: its sidecars, and the sources of a VRT."""
    require_geotiff(path)
    archive, member = archives.split(path)
    if member:
        return [archive]
    files = [path]
    for file in files:
        if file.name.lower().endswith(patterns.SIDECAR_SUFFIXES):
            continue
        beside = [
            file.with_name(stem + spelling)
            for stem in (file.name, file.stem)
            for suffix in patterns.SIDECAR_SUFFIXES
            for spelling in (suffix, suffix.upper())
        ]
        found = [*(other for other in beside if other.is_file()), *_vrt_sources(file)]
        files += [other for other in dict.fromkeys(found) if other not in files]
    return files


def _vrt_sources(path: Path) -> list[Path]:
    if path.suffix.lower() != ".vrt" or not path.is_file():
        return []
    sources = _VRT_SOURCE.findall(path.read_text(encoding="utf-8", errors="replace"))
    return [patterns.resolve(path.parent, html.unescape(name)) for name in sources]
