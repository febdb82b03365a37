"""A project's rasters as raw tables."""

from pathlib import Path

import numpy as np
import pyarrow as pa

from ingest.findings import Finding, found
from ingest.progress import Progress
from ingest.rasters.catalogue import Catalogue
from ingest.rasters.layers.layer import Layer
from ingest.rasters.layers.review import review_layers, review_pixels, review_zones
from ingest.rasters.zonal.engine import extract
from ingest.rasters.zonal.statistics_rows import statistics_rows
from ingest.rasters.zonal.zone_table import ZoneTable
from ingest.settings.rasters import ExtractionSettings

_LAYER_COLUMNS = (
    "date",
    "kind",
    "resolution_m",
    "source",
    "sensor",
    "cloud_share",
    "is_chosen",
    "is_predictor",
    "yearly",
    "uses_same_months",
    "month_predictor",
)


def raster_tables(
    catalogue: Catalogue, table: ZoneTable, cache_dir: Path, settings: ExtractionSettings, progress: Progress
) -> tuple[dict[str, pa.Table | pa.RecordBatchReader], list[Finding]]:
    """Every raster is read before this returns. `zonal_statistics` then streams from the cache."""
    pa.default_memory_pool().release_unused()  # the zones' WKT, which Arrow would otherwise keep in reserve
    layers = [
        layer for layer in catalogue.layers if layer.is_chosen or not (layer.sensor and settings.skip_unchosen_scenes)
    ]
    extraction = extract(layers, table.zones, cache_dir, settings, progress)
    findings = [*catalogue.findings, *table.findings, *review_layers(catalogue)]
    findings += review_zones(catalogue, table, extraction, settings.min_valid_fraction)
    findings += review_pixels(catalogue, table, extraction, cache_dir)
    classes = {(layer.name, code): label for layer in catalogue.layers for code, label in layer.classes.items()}
    tables = {
        "layers": pa.Table.from_pylist(
            [{"layer": layer.name} | {key: getattr(layer, key) for key in _LAYER_COLUMNS} for layer in catalogue.layers]
        ),
        "layer_classes": pa.Table.from_pylist(
            [{"layer": name, "value": code, "label": label} for (name, code), label in classes.items()]
        ),
        "zonal_statistics": statistics_rows(layers, table, extraction, cache_dir, progress),
    }
    if settings.stratum_layer:
        layer = catalogue.composite(settings.stratum_layer).layers[-1]
        tables["area_strata"] = _area_strata(layer, extraction.statistics(layer).values, table, findings)
    return tables, findings


def _area_strata(layer: Layer, codes: np.ndarray, table: ZoneTable, findings: list[Finding]) -> pa.Table:
    """A class with no name is a stratum named by its code."""
    codes, ids = codes[table.plot_count :], table.ids[table.plot_count :]
    is_covered = ~np.isnan(codes)
    if len(left_out := ids.filter(~is_covered & table.area_lacks_stratum)):
        message = (
            f'{len(left_out)} area(s), such as "{left_out[0]}", have no stratum and lie outside layer "{layer.name}", '
            'so they are in stratum "all".'
        )
        findings.append(found("area_outside_stratum_layer", message, area_id=left_out[0].as_py()))
    if plots := table.plots_without_stratum_or_area:
        message = (
            f'{len(plots)} plot(s) name neither a stratum nor an area, so they are in stratum "all" and not in a class '
            f'of layer "{layer.name}".'
        )
        findings.append(found("plot_without_stratum", message, plot_id=plots[0]))
    strata = [layer.classes.get(code, f"{code:.15g}") for code in codes[is_covered].tolist()]
    return pa.table({"area_id": ids.filter(is_covered), "stratum": pa.array(strata, pa.string())})
