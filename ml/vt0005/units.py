"""The shapes whose pixels stand for each stratum. Each row has stratum, unit_id, shape and size_ha."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from ml.findings import Finding, found

_EQUAL_AREA = "EPSG:6933"
_SAME_LAND_SHARE = 0.95
_COLUMNS = ["stratum", "unit_id", "shape", "size_ha"]


def wall_to_wall_shapes(strata: pd.DataFrame, areas: pd.DataFrame) -> pd.DataFrame:
    """Each stratum as one unit: its own shape, else its areas. An area with no shape stays in, as a gap."""
    drawn = strata.dropna(subset="geometry")
    areas = areas[~areas.stratum.isin(drawn.stratum) & areas.stratum.isin(areas.stratum[areas.geometry.notna()])]
    rows = pd.concat([drawn, areas.sort_values("area_id")], ignore_index=True)
    shapes = _parse(rows.geometry)
    size_ha = pd.Series(_size_ha(shapes)).fillna(rows.area_ha.astype(float))
    return rows.assign(unit_id="all", shape=shapes, size_ha=size_ha)[_COLUMNS]


def sampled_shapes(
    strata: pd.DataFrame, areas: pd.DataFrame, units: pd.DataFrame
) -> tuple[pd.DataFrame, list[Finding]]:
    """Sampling units cut to their strata. A unit that names no stratum belongs to each one that it crosses."""
    outlines = {row.stratum: _outline(row, areas[areas.stratum == row.stratum]) for row in strata.itertuples()}
    drawn = [name for name, outline in outlines.items() if outline is not None]
    default = drawn or (list(outlines) if len(outlines) == 1 else ["all"])
    pieces, findings = [], []
    for unit, shape in zip(
        units.astype(object).where(units.notna(), None).to_dict("records"), _parse(units.geometry), strict=True
    ):
        cuts = {name: _cut(shape, outlines.get(name)) for name in ([unit["stratum"]] if unit["stratum"] else default)}
        inside = [(name, unit["unit_id"], cut) for name, cut in cuts.items() if not cut.is_empty]
        pieces += inside
        if not inside:
            place = {key: unit.get(key) for key in ("stratum", "source_file", "source_sheet", "source_row")}
            message = f"Sampling unit {unit['unit_id']} has no shape inside a stratum, and is left out."
            findings.append(found("unit_outside_strata", message, **place))
    rows = pd.DataFrame(pieces, columns=_COLUMNS[:3])
    # A unit drawn in several rows is one unit, and where they overlap it counts once.
    rows = rows.groupby(["stratum", "unit_id"], as_index=False)["shape"].agg(shapely.union_all)
    return rows.assign(size_ha=_size_ha(rows["shape"].to_numpy())), findings


def _outline(stratum: Any, areas: pd.DataFrame) -> shapely.STRtree | None:
    """The stratum's shape, else those of its areas, unless it is declared to be larger than they are.

    The mean is multiplied by the size of this land, so a forest next to the farms must not enter it.
    """
    if pd.notna(stratum.geometry):
        return shapely.STRtree([shapely.from_wkt(stratum.geometry)])
    is_larger = pd.notna(stratum.area_ha) and stratum.area_ha * _SAME_LAND_SHARE > areas.area_ha.sum()
    if is_larger or areas.geometry.isna().all():
        return None
    return shapely.STRtree(_parse(areas.sort_values("area_id").geometry.dropna()))


def _parse(texts: pd.Series) -> np.ndarray:
    return shapely.from_wkt(texts.to_numpy(object, na_value=None))


def _cut(shape: shapely.Geometry | None, outline: shapely.STRtree | None) -> shapely.MultiPolygon:
    if outline is not None and shape is not None:
        shape = shapely.union_all(shapely.intersection(shape, outline.geometries[np.sort(outline.query(shape))]))
    parts = shapely.get_parts(shape)
    return shapely.MultiPolygon([part for part in parts if part.area > 0])


def _size_ha(shapes: np.ndarray) -> np.ndarray:
    return gpd.GeoSeries(shapes, crs="EPSG:4326").to_crs(_EQUAL_AREA).area.to_numpy() / 10_000
