"""Sorts the files of a folder or pattern into scenes, by their names alone."""

import os
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from ingest.rasters.layers import patterns
from ingest.settings.rasters import SceneSettings

_BANDS = {"sentinel-2": "B8A|B0?[2-8]|B1[12]|SCL", "sentinel-1": "VV|VH"}
_IMAGE_SUFFIXES = (".tif", ".tiff", ".jp2", ".img", ".vrt")
_RESOLUTION = re.compile(r"(?:/R|_)([126]0)m(?![A-Za-z0-9])")
_BAND_PLACE = "\0"


@dataclass(frozen=True)
class SceneFiles:
    """The files of one scene. `match` is how its first band fitted the pattern."""

    folder: Path
    bands: dict[str, Path]
    metadata: list[Path]
    masks: list[Path]
    match: re.Match[str]


def find_scenes(project: Path, entry: SceneSettings) -> list[SceneFiles]:
    """Files whose paths differ only in band and resolution are one scene. A band's finest file is taken."""
    pattern = entry.path
    if not re.search(r"\{band\}|\.(tiff?|jp2|img|vrt)$", pattern, re.IGNORECASE):
        pattern = pattern.rstrip("/") + "/**/*"
    groups: dict[str, list[tuple[int, str, Path, re.Match[str]]]] = defaultdict(list)
    for path, match in patterns.find(project, pattern, _BANDS[entry.sensor]).items():
        # A SAFE product's QI_DATA holds quality masks that are named after bands too.
        if path.suffix.lower() in _IMAGE_SUFFIXES and "QI_DATA" not in path.parts:
            text = path.as_posix()
            if span := _band_span(text, match, _BANDS[entry.sensor]):
                band = text[span[0] : span[1]]
                key = _RESOLUTION.sub("", text[: span[0]] + _BAND_PLACE + text[span[1] :])
                resolution_m = int((_RESOLUTION.findall(text) or [0])[-1])
                groups[os.path.splitext(key)[0]].append((resolution_m, _band_name(band), path, match))  # noqa: PTH122
    folders = {key: Path(key.partition(_BAND_PLACE)[0] + "_").parent for key in groups}
    scenes_in = Counter(folders.values())
    scenes = []
    for key, files in sorted(groups.items()):
        folder = folders[key]
        bands = {band: path for _, band, path, _ in sorted(files, key=lambda file: file[:3], reverse=True)}
        metadata, masks = _metadata_files(folder), _mask_files(project, folder, entry.mask)
        if scenes_in[folder] > 1:
            name = key.removeprefix(folder.as_posix())
            metadata, masks = _of_scene(metadata, name), _of_scene(masks, name)
        scenes.append(SceneFiles(folder, dict(sorted(bands.items())), metadata, masks, files[0][3]))
    return scenes


def _band_span(path: str, match: re.Match[str], bands: str) -> tuple[int, int] | None:
    if "band" in match.groupdict():
        return match.span("band")
    in_name = re.compile(f"(?<![A-Za-z0-9])(?:{bands})(?![A-Za-z0-9])", re.IGNORECASE)
    spans = [found.span() for found in in_name.finditer(path, path.rfind("/"))]
    return spans[-1] if spans else None


def _band_name(text: str) -> str:
    return re.sub(r"^b(\d)$", r"b0\1", text.lower())


def _metadata_files(folder: Path) -> list[Path]:
    if folder.name == "IMG_DATA":  # PRODUCT.SAFE/GRANULE/TILE/IMG_DATA
        return [*sorted(folder.parent.parent.parent.glob("MTD_MSIL*.xml")), *folder.parent.glob("MTD_TL.xml")]
    files = sorted(path for path in folder.iterdir() if path.is_file() and not path.name.startswith("."))
    return [path for path in files if path.suffix.lower() in (".json", ".xml") and not path.name.endswith(".aux.xml")]


def _mask_files(project: Path, folder: Path, mask: str | None) -> list[Path]:
    return list(patterns.find(folder, mask) or patterns.find(project, mask)) if mask else []


def _of_scene(files: list[Path], name: str) -> list[Path]:
    """Where scenes share a folder, the files that carry this scene's name, else those that carry its date."""
    stem = max(name.split(_BAND_PLACE), key=len).strip("/_-. ")
    date = patterns.date_in(name)
    named = [file for file in files if stem and re.search(re.escape(stem) + "(?![A-Za-z0-9])", file.name)]
    return named or [file for file in files if date and patterns.date_in(file.name) == date]
