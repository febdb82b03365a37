"""Plots and areas as the zones of `zonal_statistics`."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from ingest.findings import Finding, found
from ingest.rasters.zonal.zones import Zones, polygons_of

_SOURCE = ("source_file", "source_sheet", "source_row")
PLOT_COLUMNS = ("plot_id", "survey", "survey_date", "stratum", "area_id", "geometry", *_SOURCE)
AREA_COLUMNS = ("area_id", "stratum", "geometry")
# Two GPS surveys of one plot never agree exactly. They are the same place while they share this much of their union.
_LEAST_SHARED_AREA = 0.8


@dataclass(frozen=True)
class ZoneTable:
    """Plots, then areas, each in order of id. Those without a shape are left out."""

    types: pa.Array
    ids: pa.Array
    zones: Zones
    plot_count: int
    area_lacks_stratum: np.ndarray
    plots_without_stratum_or_area: list[str]
    findings: list[Finding]

    def describe(self, zone: int) -> str:
        return f'{self.types[zone]} "{self.ids[zone]}"'


def zone_table(plots: pa.Table, areas: pa.Table) -> ZoneTable:
    """A plot surveyed more than once has the shape of its latest survey."""
    # Sorted by index, since a copy of every area's WKT would be the largest thing in memory.
    by_id = pc.sort_indices(areas["area_id"]).to_numpy().astype(np.int64)
    by_id = by_id[pc.is_valid(areas["geometry"]).to_numpy()[by_id]]
    shaped_areas = areas.select(["area_id", "stratum"]).take(by_id)
    order = [(column, "descending") for column in ("survey_date", "survey")]
    shaped_plots = plots.filter(pc.is_valid(plots["geometry"])).sort_by([("plot_id", "ascending"), *order])
    surveys = [list(rows) for _, rows in groupby(shaped_plots.to_pylist(), key=lambda row: row["plot_id"])]
    findings = [finding for rows in surveys for finding in _moved(rows)]
    shapeless = {
        "plot": set(plots["plot_id"].to_pylist()) - {rows[0]["plot_id"] for rows in surveys},
        "area": areas["area_id"].filter(pc.is_null(areas["geometry"])).to_pylist(),
    }
    for kind, ids in shapeless.items():
        if ids:
            message = f'{len(ids)} {kind}(s), such as "{min(ids)}", have no shape, so they get nothing from rasters.'
            findings.append(found("zone_without_shape", message))
    plot_ids, plot_shapes = (
        pa.array([rows[0][key] for rows in surveys], pa.string()) for key in ("plot_id", "geometry")
    )
    zones = Zones.from_wkt(pa.chunked_array([plot_shapes, *areas["geometry"].cast(pa.string()).chunks]))
    return ZoneTable(
        types=pa.concat_arrays([pa.repeat("plot", len(surveys)), pa.repeat("area", len(shaped_areas))]),
        ids=pa.concat_arrays([plot_ids, *shaped_areas["area_id"].cast(pa.string()).chunks]),
        zones=zones.take(np.concatenate([np.arange(len(surveys)), len(surveys) + by_id])),
        plot_count=len(surveys),
        area_lacks_stratum=pc.is_null(shaped_areas["stratum"]).to_numpy(),
        plots_without_stratum_or_area=sorted(
            {
                row["plot_id"]
                for row in plots.select(["plot_id", "stratum", "area_id"]).to_pylist()
                if not (row["stratum"] or row["area_id"])
            }
        ),
        findings=findings,
    )


def _moved(surveys: list[dict]) -> list[Finding]:
    latest, findings = surveys[0], []
    for earlier in (row for row in surveys[1:] if row["geometry"] != latest["geometry"]):
        polygons, owner = polygons_of(shapely.from_wkt([latest["geometry"], earlier["geometry"]]))
        one, other = (shapely.union_all(polygons[owner == index]) for index in (0, 1))
        shared = one.intersection(other).area / (one.union(other).area or 1)
        if shared < _LEAST_SHARED_AREA:
            message = (
                f"This survey's shape and that of survey {latest['survey']} share {shared:.0%} of their area. Rasters "
                "are read under the latter for every year."
            )
            place = {key: earlier[key] for key in ("plot_id", "survey", *_SOURCE)}
            findings.append(found("plot_shape_differs", message, **place))
    return findings
