"""Hands a project's areas, layers and settings to the sample designs. The assets and the demo both start here."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from ingest.errors import InputError
from ingest.progress import Progress
from ingest.rasters.catalogue import Catalogue, load_catalogue
from ingest.rasters.pixels import iter_zone_pixels
from ingest.settings import SETTINGS_FILE, Settings
from ml.design.aocp import InventoryDesign, InventoryRequest, design_inventory
from ml.design.pixels import Layer, Pixels, PixelSource
from ml.design.pt006 import Design, Request, design_plots
from ml.design.table1 import LAND_COVER, VEGETATION_INDEX, check_layers, parameter_of
from ml.findings import some_of

_SCENE_INDICES = ("ndvi", "rvi")
# The small plots of the VT0005 and aOCP packs are no PT006 sample, wherever they lie.
_OF_ANOTHER_PACK = r".+-[AV]\d+-[0-9A-F]{4}"
_LAYER_COLUMNS = ["layer", "year", "kind", "resolution_m", "parameter"]


@dataclass(frozen=True)
class ProjectDesign(Design):
    """A design, with the layers behind it as PT006 Table 1 judges them."""

    layers: pd.DataFrame


def design_sample(
    project: Path,
    settings: Settings,
    areas: pd.DataFrame,
    measured: pd.DataFrame | None = None,
    cache_dir: Path | None = None,
    progress: Progress | None = None,
    catalogue: Catalogue | None = None,
) -> ProjectDesign:
    """The PT006 design of a project. `areas` and `measured` have the columns of `marts.areas` and `marts.plots`."""
    sampling = settings.sampling
    if sampling.plots_per_stratum is None:
        raise InputError("[sampling] plots_per_stratum is not set. Give the number of plots wanted.", SETTINGS_FILE)
    catalogue = _checked(catalogue or _opened(project, settings, cache_dir), settings)
    table = _describe(catalogue, sampling.layers or _default_layers(catalogue, settings), settings)
    layers = [
        Layer(row.layer, row.kind == "categorical", row.parameter == VEGETATION_INDEX) for row in table.itertuples()
    ]
    request = Request(
        sampling.plots_per_stratum, settings.project.seed, sampling.gap_tolerance_m, sampling.reserve_share
    )
    survey_year = sampling.survey_year
    if measured is not None:
        measured = measured[~measured["plot_id"].astype("str").str.fullmatch(_OF_ANOTHER_PACK)]
        if survey_year is None and measured["year"].notna().any():
            survey_year = int(measured["year"].max())
        latest = measured.sort_values(["year", "survey"], na_position="first").drop_duplicates("plot_id", keep="last")
        measured = with_shapes(latest)
    design = design_plots(with_shapes(areas), layers, _pixel_source(catalogue, table, progress), request, measured)
    table, notes = check_layers(table, survey_year)
    return ProjectDesign(**vars(replace(design, notes=[*notes, *design.notes])), layers=table)


def design_aocp_inventory(
    project: Path,
    settings: Settings,
    areas: pd.DataFrame,
    cache_dir: Path | None = None,
    catalogue: Catalogue | None = None,
) -> InventoryDesign | None:
    """The aOCP inventory plots of a project; None without `[sampling.aocp]` or a layer of land cover."""
    catalogue = _checked(catalogue or _opened(project, settings, cache_dir), settings)
    declared = settings.sampling.parameters
    names = [name for name in catalogue.names if parameter_of(name, declared) == LAND_COVER]
    names = [name for name in names if name in declared] or names
    if settings.sampling.aocp is None or not names:
        return None
    if len(names) > 1:
        raise InputError(
            f"layers {some_of(names)} all look like land cover. Name the right one in [sampling] parameters.",
            SETTINGS_FILE,
        )
    table = _describe(catalogue, names, settings)
    labels = catalogue.composite(names[0], _year(catalogue, names[0], settings)).classes
    request = InventoryRequest(**settings.sampling.aocp.model_dump(), seed=settings.project.seed)
    return design_inventory(with_shapes(areas), names[0], labels, _pixel_source(catalogue, table), request)


def with_shapes(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its WKT as shapes."""
    return table.assign(geometry=shapely.from_wkt(table["geometry"].to_numpy(dtype=object, na_value=None)))


def with_wkt(table: pd.DataFrame) -> pd.DataFrame:
    """The table with its shapes as WKT, to a hundredth of a millimetre."""
    shapes = table["geometry"].to_numpy(dtype=object, na_value=None)
    return table.assign(geometry=shapely.to_wkt(shapes, rounding_precision=10))


def _opened(project: Path, settings: Settings, cache_dir: Path | None) -> Catalogue:
    with tempfile.TemporaryDirectory() as scratch:
        return load_catalogue(project, settings, cache_dir or Path(scratch))


def _checked(catalogue: Catalogue, settings: Settings) -> Catalogue:
    if unknown := {*(settings.sampling.layers or ()), *settings.sampling.parameters} - set(catalogue.names):
        remedy = f"Use one of: {some_of(catalogue.names, 40)}." if catalogue.names else "Add it under [[rasters]]."
        raise InputError(f"[sampling] names {some_of(unknown)}, but there is no such layer. {remedy}", SETTINGS_FILE)
    return catalogue


def _default_layers(catalogue: Catalogue, settings: Settings) -> list[str]:
    """Every raster, and one vegetation index of the scenes. Their twenty other layers would crowd out Table 1's."""
    names = {layer.name for layer in catalogue.layers if not layer.sensor} | set(settings.sampling.parameters)
    indices = [name for name in _SCENE_INDICES if name in catalogue.names and catalogue.years(name)]
    if survey_year := settings.sampling.survey_year:
        indices.sort(key=lambda name: survey_year - 1 not in catalogue.years(name))
    return sorted(names | set(indices[:1]))


def _year(catalogue: Catalogue, name: str, settings: Settings) -> int | None:
    """The layer's last year before the campaign, else its first. None for an undated layer."""
    years, survey_year = catalogue.years(name), settings.sampling.survey_year
    earlier = [year for year in years if survey_year is None or year < survey_year]
    return max(earlier, default=min(years, default=None))


def _describe(catalogue: Catalogue, names: Sequence[str], settings: Settings) -> pd.DataFrame:
    rows = []
    for name in sorted(names):
        year, parameter = _year(catalogue, name, settings), parameter_of(name, settings.sampling.parameters)
        composite = catalogue.composite(name, year)
        if parameter in (LAND_COVER, "soil_type") and not composite.is_categorical:
            raise InputError(
                f'layer "{name}" stands for {parameter.replace("_", " ")}, whose codes cannot be averaged. '
                'Give it kind = "categorical", or another name if it holds quantities.',
                SETTINGS_FILE,
            )
        rows.append((name, year, composite.kind, composite.resolution_m, parameter))
    return pd.DataFrame(rows, columns=_LAYER_COLUMNS).astype({"year": "Int64"})


def _pixel_source(catalogue: Catalogue, layers: pd.DataFrame, progress: Progress | None = None) -> PixelSource:
    composites = [
        catalogue.composite(row.layer, None if pd.isna(row.year) else row.year) for row in layers.itertuples()
    ]

    def pixels(shapes: np.ndarray) -> Iterator[Pixels]:
        is_seen = np.zeros(len(shapes), dtype=bool)
        for batch in iter_zone_pixels(composites, shapes):
            yield Pixels(batch.zone, batch.coverage, dict(zip(layers["layer"], batch.values.T, strict=True)))
            if progress:
                is_seen[batch.zone] = True
                progress("Binning pixels", int(is_seen.sum()), len(shapes))

    return pixels
