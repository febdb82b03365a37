"""Checks recorded plant positions against their plots."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import shapely

from ingest.errors import locate
from ingest.geometry.measure import in_degrees, in_metres
from ingest.geometry.parcels import Parcels
from ingest.settings.geometry import GeometrySettings

_COLUMNS = ["survey", "plot_id", "longitude", "latitude", "source_file", "source_sheet", "source_row"]
_ROWS_PER_BATCH = 500_000


def report_plants_outside(plants: pa.Table | None, plots: Parcels, limits: GeometrySettings) -> None:
    """One warning for each plot that has plants beyond its outline by more than GPS error explains."""
    if plants is None or plants["latitude"].null_count == len(plants) or not plots.has_shape.any():
        return
    allowance_m = limits.margin_m + limits.max_accuracy_m
    grown = in_degrees(shapely.buffer(in_metres(plots.shapes, plots.positions), allowance_m), plots.positions)
    shapely.prepare(grown)
    counts = np.zeros(len(plots), dtype=int)
    examples: dict[int, str] = {}
    for start in range(0, len(plants), _ROWS_PER_BATCH):
        batch = plants.slice(start, _ROWS_PER_BATCH).select(_COLUMNS)
        batch = batch.filter(pc.and_(pc.is_valid(batch["longitude"]), pc.is_valid(batch["latitude"])))
        rows = _plot_rows(batch, plots)
        outlines = np.append(grown, np.array([None]))[rows]
        longitude, latitude = (batch[column].to_numpy() for column in ("longitude", "latitude"))
        longitude = longitude + 360 * (np.append(plots["longitude"], 0)[rows] - longitude > 180)
        is_outside = ~shapely.is_missing(outlines) & ~shapely.contains_xy(outlines, longitude, latitude)
        strays = np.flatnonzero(is_outside & ((longitude != 0) | (latitude != 0)))
        counts += np.bincount(rows[strays], minlength=len(plots))
        for stray in strays[np.unique(rows[strays], return_index=True)[1]]:
            examples.setdefault(rows[stray], locate(*(batch[column][stray].as_py() for column in _COLUMNS[-3:])))
    for row, place in sorted(examples.items()):
        text = (
            f"has {counts[row]:,} plant row(s) placed more than {allowance_m:g} m outside it, the first at {place}. "
            "They still count."
        )
        plots.note(row, "plants_outside_plot", text)


def _plot_rows(plants: pa.Table, plots: Parcels) -> np.ndarray:
    """The row of each plant's plot, or -1. Only distinct ids become Python objects."""
    ids = pc.binary_join_element_wise(plants["survey"].cast(pa.string()), plants["plot_id"].cast(pa.string()), "\0")
    encoded = pc.dictionary_encode(ids.combine_chunks().fill_null(""))
    return plots.find(tuple(key.split("\0")) for key in encoded.dictionary.to_pylist())[encoded.indices.to_numpy()]
