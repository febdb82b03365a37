"""How fetched files join a run: as ordinary settings, a table and findings. Imports nothing heavy."""

from itertools import groupby
from pathlib import Path
from typing import Any, get_args

from ingest.fetch.manifest import FOLDER, MANIFEST_FILE, Manifest
from ingest.findings import Finding, found
from ingest.settings import Settings
from ingest.settings.rasters import RasterSettings, SceneSettings, Sensor

# Ours. PT006 leaves the number to PM002.
PLOTS_PER_STRATUM = 30
_WORLDCOVER = {
    10: "Tree cover",
    20: "Shrubland",
    30: "Grassland",
    40: "Cropland",
    50: "Built-up",
    60: "Bare / sparse vegetation",
    70: "Snow and ice",
    80: "Permanent water bodies",
    90: "Herbaceous wetland",
    95: "Mangroves",
    100: "Moss and lichen",
}
_SOIL_GROUPS = (
    "Acrisols Albeluvisols Alisols Andosols Arenosols Calcisols Cambisols Chernozems Cryosols Durisols Ferralsols "
    "Fluvisols Gleysols Gypsisols Histosols Kastanozems Leptosols Lixisols Luvisols Nitisols Phaeozems Planosols "
    "Plinthosols Podzols Regosols Solonchaks Solonetz Stagnosols Umbrisols Vertisols"
)
_RASTERS: dict[str, list[dict[str, Any]]] = {
    "elevation": [{"name": "elevation", "path": "*.tif"}],
    "land_cover": [{"name": "land_cover", "path": "*.tif", "kind": "categorical", "classes": _WORLDCOVER}],
    "rainfall": [{"name": "rainfall", "path": "*/{date}.tif", "yearly": "sum"}],
    "temperature": [
        {"name": "temperature_min", "path": "*/tmin.tif", "yearly": "min"},
        {"name": "temperature_max", "path": "*/tmax.tif", "yearly": "max"},
    ],
    "soil": [
        {"name": "soil_type", "path": "*.tif", "kind": "categorical", "classes": dict(enumerate(_SOIL_GROUPS.split()))}
    ],
    "stress_e": [{"name": "stress_e", "path": "*.tif", "predictor": False}],
}
_GAP = "fetch_month_without_scene"


def with_fetched(project: Path, settings: Settings) -> Settings:
    """The settings, with an entry for each fetched layer. The user's own layer of the same name stands instead."""
    sources = {entry.layer: entry.source.name for entry in Manifest(project).entries()}
    own = {raster.name for raster in settings.rasters}
    if settings.field.stress_e_layer:
        own.add("stress_e")
    rasters = [
        RasterSettings(**entry | {"path": f"{FOLDER}/{layer}/{entry['path']}"})
        for layer, entries in _RASTERS.items()
        for entry in entries
        if layer in sources and entry["name"] not in own
    ]
    if sources.get("land_cover") != "ESA WorldCover":
        rasters = [one.model_copy(update={"classes": {}}) if one.name == "land_cover" else one for one in rasters]
    scenes = [
        SceneSettings(sensor=sensor, path=f"{FOLDER}/{sensor}")
        for sensor in get_args(Sensor)
        if sensor in sources and not any(scene.path.startswith(f"{FOLDER}/{sensor}") for scene in settings.scenes)
    ]
    if not (rasters or scenes):
        return settings
    changes: dict[str, Any] = {"rasters": [*settings.rasters, *rasters], "scenes": [*settings.scenes, *scenes]}
    if site := [raster.name for raster in rasters if raster.predictor]:
        site = list(dict.fromkeys([*settings.extraction.site_predictors, *site]))
        changes["extraction"] = settings.extraction.model_copy(update={"site_predictors": site})
    if any(raster.name == "stress_e" for raster in rasters):
        changes["field"] = settings.field.model_copy(update={"stress_e_layer": "stress_e"})
    sampling = settings.sampling
    has_design = sampling.plots_per_stratum or sampling.vt0005 or sampling.aocp
    if settings.fetch and (scenes or site) and not has_design:
        changes["sampling"] = sampling.model_copy(update={"plots_per_stratum": PLOTS_PER_STRATUM})
    return settings.model_copy(update=changes)


def fetched_files(project: Path) -> list[dict[str, Any]]:
    """The rows of `raw.fetched_files`."""
    return [
        entry.model_dump(exclude={"source", "id", "details"})
        | {"source": entry.source.name, "source_id": entry.id}
        | entry.source.model_dump(exclude={"name"})
        for entry in Manifest(project).entries()
    ]


def fetched_findings(project: Path, settings: Settings) -> list[Finding]:
    """What the last fetch noticed, and the layers that it has yet to bring."""
    manifest, years = Manifest(project), settings.fetch.years if settings.fetch else []
    asked = list(dict.fromkeys(key.partition(" ")[0] for key in manifest.answers()))
    findings = [finding for layer in asked for finding in layer_findings(manifest, layer)]
    wanted = [
        name
        for layer in (settings.fetch.wanted if settings.fetch else ())
        for name in ([f"{layer} {year}" for year in years] if layer in get_args(Sensor) else [layer])
    ]
    if waiting := [name for name in wanted if not any(key.startswith(name) for key in manifest.answers())]:
        findings.append(found("fetch_not_run", f"[fetch] names {', '.join(waiting)}, but that is not fetched yet."))
    return findings


def layer_findings(manifest: Manifest, layer: str) -> list[Finding]:
    """All months without a scene are one finding, which groups them by cause."""
    findings, months = [], dict[str, list[str]]()
    for key, answer in manifest.answers().items():
        name, _, period = key.partition(" ")
        for note in answer.notes if name == layer else ():
            if note.code == _GAP:
                months.setdefault(note.message, []).append(period)
            else:
                findings.append(found(note.code, note.message, source_file=MANIFEST_FILE))
    if not months:
        return findings
    causes = "; ".join(f"{_in_runs(periods)} ({cause})" for cause, periods in months.items())
    message = f"{sum(map(len, months.values()))} month(s) have no usable {layer} scene: {causes}."
    return [found(_GAP, message, source_file=MANIFEST_FILE), *findings]


def _in_runs(months: list[str]) -> str:
    """Months such as 2022-06, in order. Those that follow one another are written as from and to."""
    runs = groupby(enumerate(months), lambda pair: 12 * int(pair[1][:4]) + int(pair[1][5:]) - pair[0])
    spans = ([month for _, month in run] for _, run in runs)
    return ", ".join(" to ".join(dict.fromkeys((span[0], span[-1]))) for span in spans)
