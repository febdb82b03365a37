"""The layers that `[[scenes]]` entries give."""

import datetime
import posixpath
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from ingest.errors import InputError
from ingest.findings import Finding
from ingest.rasters.images.header import Opener
from ingest.rasters.images.mosaic import join
from ingest.rasters.layers import patterns
from ingest.rasters.layers.layer import Layer
from ingest.rasters.layers.monthly import choose_scenes, rank
from ingest.rasters.sentinel import sentinel1, sentinel2
from ingest.rasters.sentinel.biophysical import load_networks
from ingest.rasters.sentinel.scene import Scene, SceneReader
from ingest.rasters.sentinel.scene_files import find_scenes
from ingest.rasters.zonal.tile_task import Band
from ingest.settings import SETTINGS_FILE
from ingest.settings.rasters import ExtractionSettings, SceneSettings

_NAMES = (*sentinel2.OUTPUTS, *sentinel1.OUTPUTS)


def scene_layers(
    opener: Opener, entries: Sequence[SceneSettings], settings: ExtractionSettings
) -> tuple[list[Layer], list[Finding]]:
    for name in settings.scene_predictors or ():
        if name not in _NAMES:
            raise InputError(f'scene_predictors has "{name}". Choose among {", ".join(_NAMES)}.', SETTINGS_FILE)
    scenes, findings = _open_scenes(opener, entries, settings)
    chosen = choose_scenes(scenes, settings)
    by_day: dict[tuple[str, datetime.date], list[Scene]] = {}
    for scene in sorted(scenes, key=rank):
        by_day.setdefault((scene.sensor, scene.date), []).append(scene)
    layers: list[Layer] = []
    for group in by_day.values():
        # A day's tiles are one mosaic. Its cloudy tiles stay out if any other is chosen.
        best = [scene for scene in group if scene in chosen]
        layers += _mosaic_layers(best or group, is_chosen=bool(best))
        findings += [
            Finding("info", "scene_not_used", _not_used(scene), source_file=scene.name)
            for scene in group
            if best and scene not in chosen
        ]
    allowed = set(_NAMES if settings.scene_predictors is None else settings.scene_predictors)
    allowed -= _radar_to_withhold(chosen, findings)
    return [replace(layer, is_predictor=layer.name in allowed) for layer in layers], findings


def _open_scenes(
    opener: Opener, entries: Sequence[SceneSettings], settings: ExtractionSettings
) -> tuple[list[Scene], list[Finding]]:
    networks = None
    if settings.snap_auxdata:
        networks = cache(partial(load_networks, patterns.resolve(opener.project, settings.snap_auxdata)))
    scenes, findings = list[Scene](), list[Finding]()
    for entry in entries:
        if not (found := find_scenes(opener.project, entry)):
            example = "B04.tif" if entry.sensor == "sentinel-2" else "VV.tif"
            raise InputError(
                f'[[scenes]] has path = "{entry.path}", and no {entry.sensor} scene is there. A scene is one file for '
                f"each band, with the band in its name, as in {example}. Unpack zipped products first.",
                SETTINGS_FILE,
            )
        reader = SceneReader(opener, entry, networks)
        scenes += map(reader.open, found)
        findings += reader.findings
    return scenes, findings


def _mosaic_layers(scenes: Sequence[Scene], is_chosen: bool) -> Iterator[Layer]:
    joined = cache(lambda parts: join([scene.image for scene in parts]))
    for name, number in {name: number for scene in scenes for name, number in scene.image.outputs.items()}.items():
        parts = tuple(scene for scene in scenes if name in scene.image.outputs)
        folders = dict.fromkeys(posixpath.dirname(scene.name) or "." for scene in parts)
        yield Layer(
            name,
            parts[0].date,
            "continuous",
            ", ".join(folders),
            tuple(Band(image, number, is_categorical=False) for image in joined(parts)),
            sensor=parts[0].sensor,
            cloud_share=max((scene.cloud_share for scene in parts if scene.cloud_share is not None), default=None),
            is_chosen=is_chosen,
        )


def _not_used(scene: Scene) -> str:
    return (
        f"The scene is not its month's image for its place, so it is left out of the {scene.sensor} mosaic of "
        f"{scene.date}."
    )


def _radar_to_withhold(chosen: set[Scene], findings: list[Finding]) -> set[str]:
    """Radar cannot be a predictor if a year that has optical images has no radar image."""
    radar_years = {scene.date.year for scene in chosen if scene.sensor == "sentinel-1"}
    optical_years = {scene.date.year for scene in chosen if scene.sensor == "sentinel-2"}
    if not (radar_years and optical_years - radar_years):
        return set()
    message = (
        f"No Sentinel-1 image is chosen in {', '.join(map(str, sorted(optical_years - radar_years)))}, so radar is a "
        'predictor in no year. To use it, add scenes for every year and set [extraction] radar_months = "all".'
    )
    findings.append(Finding("info", "radar_not_every_year", message))
    return set(sentinel1.OUTPUTS)
