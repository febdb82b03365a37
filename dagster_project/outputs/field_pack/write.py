"""Writes a design's plots as GeoPackage, KML, GPX and a pre-filled workbook."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import geopandas
import pandas as pd
import pyogrio

from dagster_project.outputs.field_pack.markup import write_gpx, write_kml
from dagster_project.project.sampling import with_wkt
from ingest.settings.project import ProjectSettings
from ingest.templates.workbook import write_field_workbook
from ml.design.pack import Pack

_LONGITUDE_LATITUDE = "EPSG:4326"
# A GeoPackage records when it was written. A fixed time keeps the same design the same file.
_WRITTEN_AT = "2000-01-01T00:00:00.000Z"


def write_field_pack(pack: Pack, folder: Path, project: ProjectSettings) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    write_maps(pack, folder, project)
    _write_workbook(pack, folder / "field_workbook.xlsx")


def write_maps(pack: Pack, folder: Path, project: ProjectSettings) -> None:
    title = f"{project.name} (synthetic data)" if project.synthetic else project.name
    with _plainly_named(folder / "field_pack.gpkg") as path:
        _write_geopackage(pack, path, title)
    write_kml(pack, folder / "field_pack.kml", title)
    write_gpx(pack, folder / "field_pack.gpx", title)


def write_sampling_units(units: pd.DataFrame, folder: Path) -> None:
    """The units as the `sampling_units` table of a project folder."""
    with _plainly_named(folder / "sampling_units.geojson") as path:
        pyogrio.write_dataframe(_mapped(units[["stratum", "unit_id", "geometry"]]), path)


@contextmanager
def _plainly_named(target: Path) -> Iterator[Path]:
    """A temporary path that becomes `target`. pyogrio takes a "!" in a folder's name for the way into an archive."""
    with tempfile.TemporaryDirectory() as scratch:
        yield Path(scratch) / target.name
        shutil.move(Path(scratch) / target.name, target)


def _write_geopackage(pack: Pack, path: Path, title: str) -> None:
    points = geopandas.points_from_xy(pack.corners["longitude"], pack.corners["latitude"])
    layers = {
        "plots": pack.plots,
        "subplots": pack.subplots,
        "corners": pack.corners.assign(geometry=points),
        "boundaries": pack.boundaries,
    }
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": _WRITTEN_AT})
    try:
        for name, table in layers.items():
            if len(table) or name == "plots":
                pyogrio.write_dataframe(
                    _mapped(table),
                    path,
                    layer=name,
                    dataset_options={"VERSION": "1.2"},  # field apps lag behind GDAL's default
                    layer_options={"DESCRIPTION": title},
                )
    finally:
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": None})


def _mapped(table: pd.DataFrame) -> geopandas.GeoDataFrame:
    shapes = geopandas.GeoSeries(table["geometry"].to_numpy(dtype=object, na_value=None), index=table.index)
    return geopandas.GeoDataFrame(table.drop(columns="geometry"), geometry=shapes, crs=_LONGITUDE_LATITUDE)


def _write_workbook(pack: Pack, path: Path) -> None:
    """Rows start as `planned`, so that a plot or subplot that nobody visits is never read as bare land."""
    plots = pack.plots.loc[pack.plots["status"] != "measured", ["plot_id", "stratum", "area_id", "geometry"]]
    tables = {"plots": plots, "subplots": pack.subplots[["plot_id", "subplot_id", "geometry"]]}
    rows = {name: with_wkt(table).assign(visited="planned").to_dict("records") for name, table in tables.items()}
    write_field_workbook(path, rows | {"corners": []})
