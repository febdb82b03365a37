"""Parquet files. Numbers stay numbers; everything else becomes text."""

import json
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from ingest.errors import InputError
from ingest.settings.reading import ReadingSettings
from ingest.spool import spooled_texts
from ingest.tables.formats.limits import DAMAGED, check_size
from ingest.tables.formats.sheet import Sheet, repeats
from ingest.tables.values.arrays import Array, coded, map_distinct, plain

_SAMPLE_ROWS = 20_000
_SHAPES_AT_ONCE = 20_000


def read_parquet(path: Path, label: str, settings: ReadingSettings) -> Sheet:
    """Rows are numbered from 1, as the file has no header row."""
    try:
        with path.open("rb") as stream:
            file = pq.ParquetFile(stream)
            about = file.metadata
            unpacked = sum(about.row_group(group).total_byte_size for group in range(about.num_row_groups))
            check_size(max(unpacked, 4 * about.num_rows * about.num_columns), label, settings)
            shapes = json.loads((about.metadata or {}).get(b"geo", "{}")).get("columns", {})
            names = [field.name for field in file.schema_arrow if not field.name.startswith("__index_level")]
            columns = []
            for name in names:
                if name in shapes:
                    batches = file.iter_batches(_SHAPES_AT_ONCE, columns=[name])
                    columns.append(spooled_texts(_as_wkt(batch[0], shapes[name], label) for batch in batches))
                else:
                    columns.append(_as_cells(file.read([name]).column(0)))
    except (pa.ArrowException, OSError, ValueError) as error:
        raise InputError(DAMAGED, label) from error
    rows = np.arange(1, about.num_rows + 1, dtype=np.int32)
    return Sheet(label, None, names, columns, rows, settings.for_sheet(label, None))


def _as_cells(values: Array) -> Array:
    if pa.types.is_dictionary(values.type) and values.type.value_type == pa.string():
        return coded(values.cast(pa.dictionary(pa.int32(), pa.string())))
    values = plain(values)
    if pa.types.is_integer(values.type) or pa.types.is_float64(values.type):
        return values
    if pa.types.is_float32(values.type):  # By way of text, 25.8 does not become 25.799999.
        return map_distinct(values, lambda numbers: numbers.cast(pa.string()).cast(pa.float64()))
    if pa.types.is_list(values.type):
        return pa.compute.binary_join(values.cast(pa.list_(pa.string())), ";")
    try:
        texts = values.cast(pa.string())
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        texts = pa.compute.if_else(values.is_valid(), f"#{values.type}", None)
    return coded(texts) if repeats(texts.slice(0, _SAMPLE_ROWS)) else texts


def _as_wkt(values: Array, about: dict, label: str) -> Array:
    """A GeoParquet column, which is in longitude and latitude unless it says otherwise."""
    import shapely

    system = (about.get("crs") or {}).get("id", {}).get("code") if "crs" in about else "CRS84"
    if about.get("encoding") != "WKB" or system not in ("CRS84", 4326):
        raise InputError("the shapes are not WKB in longitude and latitude. Save the layer as a GeoPackage.", label)
    shapes = shapely.from_wkb(values.to_pylist(), on_invalid="ignore")
    return pa.array(shapely.to_wkt(shapes, rounding_precision=-1), pa.string())
