"""Sorts the files of a folder or pattern into scenes, by their names alone."""

import os
import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

from ingest.rasters.layers import patterns
from ingest.rasters.sentinel.band_names import CODES, COMMON_NAMES, OTHER_FILES, band_name, last_word
from ingest.rasters.storage import archives
from ingest.rasters.storage.bucket import path_of
from ingest.settings.rasters import SceneSettings

# In place of a band, for a file whose name has none.
STACK = "stack"
_IMAGE_SUFFIXES = (".tif", ".tiff", ".jp2", ".img", ".vrt")
_RESOLUTION = re.compile(r"(?:/R|_)([126]0)m(?![A-Za-z0-9])")
_BAND_PLACE = "\0"
_Span = tuple[int, int]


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
    files = _files(project, entry)
    groups: dict[str, list[tuple[int, str, Path, re.Match[str]]]] = defaultdict(list)
    for path, span in _band_spans(project, files, entry).items():
        text = path.as_posix()
        key = _RESOLUTION.sub("", text[: span[0]] + _BAND_PLACE + text[span[1] :])
        resolution_m = int((_RESOLUTION.findall(text) or [0])[-1])
        band = band_name(text[slice(*span)]) or STACK
        groups[os.path.splitext(key)[0]].append((resolution_m, band, path, files[path]))  # noqa: PTH122
    folders = {key: path_of(key.partition(_BAND_PLACE)[0] + "_").parent for key in groups}
    for folder in {folders[key] for key, group in groups.items() if group[0][1] == STACK}:
        # A stack and the classification beside it are one scene.
        keys = sorted((key for key in groups if folders[key] == folder), key=lambda key: groups[key][0][1])
        if [groups[key][0][1] for key in keys] == ["scl", STACK]:
            groups[keys[1]] += groups.pop(keys[0])
    scenes_in = Counter(folders[key] for key in groups)
    zipped: dict[Path, list[Path]] = defaultdict(list)
    for path in files:
        zipped[path.parent].append(path)
    scenes = []
    for key, group in sorted(groups.items()):
        folder = folders[key]
        bands = {band: path for _, band, path, _ in sorted(group, key=lambda file: file[:3], reverse=True)}
        metadata, masks = _metadata_files(folder, zipped), _mask_files(project, folder, entry.mask)
        if scenes_in[folder] > 1:
            name = key.removeprefix(folder.as_posix())
            metadata, masks = _of_scene(metadata, name), _of_scene(masks, name)
        scenes.append(SceneFiles(folder, dict(sorted(bands.items())), metadata, masks, group[0][3]))
    return scenes


def _files(project: Path, entry: SceneSettings) -> dict[Path, re.Match[str]]:
    """What the path matches, with the members of each archive in its place."""
    pattern = entry.path
    if not re.search(r"\{band\}|\.(tiff?|jp2|img|vrt|zip)$", pattern, re.IGNORECASE):
        pattern = pattern.rstrip("/") + "/**/*"
    files: dict[Path, re.Match[str]] = {}
    for path, match in patterns.find(project, pattern, f"{CODES[entry.sensor]}|{COMMON_NAMES[entry.sensor]}").items():
        if path.suffix.lower() == ".zip" and "band" not in match.groupdict():
            files |= dict.fromkeys(archives.members(path, patterns.shown(project, path)), match)
        else:
            files[path] = match
    return files


def _band_spans(project: Path, files: dict[Path, re.Match[str]], entry: SceneSettings) -> dict[Path, _Span]:
    """Where each image's path names its band. The span of what may be a stack is empty.

    In a folder, codes such as B04 outrank common names such as red, and those outrank stacks.
    """
    by_folder: dict[Path, list[Path]] = defaultdict(list)
    for path in files:
        # A SAFE product's QI_DATA holds quality masks that are named after bands too.
        if path.suffix.lower() in _IMAGE_SUFFIXES and "QI_DATA" not in path.parts:
            by_folder[path.parent].append(path)
    spans: dict[Path, _Span] = {}
    for folder, paths in by_folder.items():
        if "band" in files[paths[0]].groupdict():
            spans |= {path: files[path].span("band") for path in paths}
            continue
        own, masks = _named(paths, CODES[entry.sensor]), _mask_files(project, folder, entry.mask)
        if all(path.as_posix()[slice(*span)].upper() == "SCL" for path, span in own.items()):
            foreign = "|".join(f"{CODES[other]}|{COMMON_NAMES[other]}" for other in CODES if other != entry.sensor)
            taken = {*own, *masks, *_named(paths, foreign)}
            rest = [path for path in paths if path not in taken]
            stacks = [path for path in rest if not last_word(f"^(?:{OTHER_FILES})|(?:{OTHER_FILES})$", path.stem)]
            ends = {path: len(path.as_posix()) - len(path.suffix) for path in stacks}
            own |= _named(stacks, COMMON_NAMES[entry.sensor]) or {path: (end, end) for path, end in ends.items()}
        spans |= own
    return spans


def _named(paths: list[Path], names: str) -> dict[Path, _Span]:
    texts = {path: path.as_posix() for path in paths}
    return {path: span for path, text in texts.items() if (span := last_word(names, text, text.rfind("/")))}


def _metadata_files(folder: Path, zipped: dict[Path, list[Path]]) -> list[Path]:
    def files_in(place: Path) -> list[Path]:
        files = [path for path in place.iterdir() if path.is_file()] if place.is_dir() else zipped.get(place, [])
        return sorted(path for path in files if not path.name.startswith("."))

    if folder.name == "IMG_DATA":  # PRODUCT.SAFE/GRANULE/TILE/IMG_DATA
        files = [*files_in(folder.parent.parent.parent), *files_in(folder.parent)]
        return [path for path in files if path.match("MTD_MSIL*.xml") or path.name == "MTD_TL.xml"]
    files = files_in(folder)
    return [path for path in files if path.suffix.lower() in (".json", ".xml") and not path.name.endswith(".aux.xml")]


def _mask_files(project: Path, folder: Path, mask: str | None) -> list[Path]:
    return list(patterns.find(folder, mask) or patterns.find(project, mask)) if mask else []


def _of_scene(files: list[Path], name: str) -> list[Path]:
    """Where scenes share a folder, the files that carry this scene's name, else those that carry its date."""
    stem = max(name.split(_BAND_PLACE), key=len).strip("/_-. ")
    date = patterns.date_in(name)
    named = [file for file in files if stem and re.search(re.escape(stem) + "(?![A-Za-z0-9])", file.name)]
    return named or [file for file in files if date and patterns.date_in(file.name) == date]
