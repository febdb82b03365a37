"""Reads GeoJSON, GeoPackage, Shapefile and KML as tables of text."""

import json
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyproj
import shapely

from ingest.errors import InputError
from ingest.geometry.containers import check_container, plain_path
from ingest.geometry.projection import is_projected, to_degrees
from ingest.settings import Settings
from ingest.spool import in_turn, spooled, spooled_texts

# A damaged shape must not pass for an absent one: this text is reported as unreadable.
_DAMAGED = "damaged in the file"
# What the KML driver adds to every placemark about how to draw it.
_KML_DISPLAY_FIELDS = frozenset(
    ("timestamp", "begin", "end", "altitudeMode", "tessellate", "extrude", "visibility", "drawOrder", "icon", "snippet")
)


def read_vector(path: Path, file_label: str, settings: Settings) -> list[tuple[str | None, pa.Table]]:
    """Each layer that has shapes: its name, if there are several, and its features in the file's order.

    Attributes are text, and `geometry` is WKT in longitude/latitude. `check_geometry` judges the shapes.
    """
    import pyogrio

    is_json = path.suffix.lower().endswith("json")
    # Without this option the GeoJSON driver rewrites ids that look like dates or times.
    options = {"DATE_AS_STRING": "YES"} if is_json else {}
    encoding = settings.reading.for_sheet(file_label, None).encoding
    if encoding and path.suffix.lower() == ".shp" and not path.with_suffix(".cpg").exists():
        options["encoding"] = encoding.upper()
    try:
        check_container(path, file_label)
        with plain_path(path) as source, warnings.catch_warnings():
            # GDAL remarks on unclosed rings, repeated feature ids and dropped heights, none of which loses anything.
            warnings.simplefilter("ignore")
            names = [name for name, kind in pyogrio.list_layers(source) if kind is not None]
            layers = []
            for name in names:
                opened = pyogrio.open_arrow(source, layer=name, datetime_as_string=True, use_pyarrow=True, **options)
                with opened as (meta, batches):
                    layers.append((name, meta, pa.Table.from_batches(spooled(batches), batches.schema)))
    except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError, OSError, ValueError) as error:
        cause = str(error).replace(str(path), file_label).split(";")[0].rstrip(".")
        raise InputError(f"cannot be read as a file of shapes ({cause}). Export it again.", file_label) from error
    if not layers:
        raise InputError("holds no layer with shapes. Export it again, or remove it.", file_label)
    tables = []
    for name, meta, features in layers:
        layer = name if len(layers) > 1 else None
        table = _as_text(meta, features, path, file_label, layer, settings)
        tables.append((layer, _account_for_features(table, path, file_label) if is_json else table))
    return tables


def _account_for_features(table: pa.Table, geojson: Path, file_label: str) -> pa.Table:
    """GDAL skips a malformed feature, and gives no shape for malformed coordinates, without a word of either."""
    try:
        outline = json.loads(
            geojson.read_text(encoding="utf-8-sig", errors="replace"),
            object_hook=lambda members: {name: members[name] for name in ("features", "geometry") if name in members},
            parse_float=bool,  # the coordinates are not needed
            strict=False,
        )
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not valid JSON ({error}). Export it again.", file_label) from error
    features = outline.get("features", [outline]) or []
    if len(features) != len(table):
        raise InputError(
            f'lists {len(features):,} features, of which {len(table):,} can be read. Each needs "type": "Feature". '
            "Correct the others, or export the file again.",
            file_label,
        )
    stand_ins = [None if not isinstance(one, dict) or one.get("geometry") is None else _DAMAGED for one in features]
    cells = pc.coalesce(table["geometry"], pa.array(stand_ins, pa.string()))
    return table.set_column(table.column_names.index("geometry"), "geometry", cells)


def _as_text(
    meta: dict[str, Any], features: pa.Table, path: Path, file_label: str, layer: str | None, settings: Settings
) -> pa.Table:
    geometry_name = meta["geometry_name"] or "wkb_geometry"
    hidden = {geometry_name, *(_KML_DISPLAY_FIELDS if path.suffix.lower() in (".kml", ".kmz") else ())}
    try:
        columns = {
            name: _text(features[name])
            for name in features.column_names
            if name not in hidden and name.lower() != "geometry"
        }
    except (pa.ArrowInvalid, UnicodeDecodeError) as error:
        remedy = "Export it as UTF-8, or for a Shapefile set encoding under [reading]."
        raise InputError(f"holds text in an undeclared encoding. {remedy}", file_label, layer) from error

    cells = spooled_texts(_as_wkt(features[geometry_name], meta["crs"], file_label, layer, settings))
    return pa.table(columns | {"geometry": cells})


def _as_wkt(
    column: pa.ChunkedArray, crs: str | None, file_label: str, layer: str | None, settings: Settings
) -> Iterator[pa.Array]:
    """The shapes in longitude and latitude, a chunk at a time."""
    is_foreign = crs not in (None, "EPSG:4326", "EPSG:4979", "OGC:CRS84") and "undefined" not in str(crs).lower()
    seen_projected: set[bool] = set()
    for chunk in in_turn(column.chunks):
        stored = np.array(chunk.to_pylist(), dtype=object)
        try:
            with np.errstate(invalid="ignore"):  # A coordinate that is no number becomes a finding.
                shapes = shapely.force_2d(shapely.from_wkb(stored, on_invalid="fix"))
            wkt = shapely.to_wkt(to_degrees(shapes, str(crs)) if is_foreign else shapes, rounding_precision=-1)
        except NotImplementedError as error:
            raise InputError("holds curved shapes. Convert them to polygons in a GIS.", file_label, layer) from error
        except pyproj.exceptions.ProjError as error:
            message = "has a coordinate system that is not tied to the Earth. Export it as EPSG:4326."
            raise InputError(message, file_label, layer) from error
        seen_projected.update(is_projected(shapes)[~shapely.is_missing(shapes)].tolist())
        wkt[shapely.is_missing(shapes) & stored.astype(bool)] = _DAMAGED
        yield pa.array(wkt, pa.string())
    if seen_projected == {True} and not is_foreign and settings.geometry.crs is None:
        raise InputError(
            "its coordinates are not longitude and latitude, and it names no other system. Export it with its "
            'coordinate system (a Shapefile\'s .prj), or set [geometry] crs, for example to "EPSG:32637".',
            file_label,
            layer,
        )


def _text(column: pa.ChunkedArray) -> pa.ChunkedArray | pa.Array:
    """A column as text. Whole numbers have no decimals, since a GIS often stores ids as reals."""
    if pa.types.is_string(column.type):
        column.validate(full=True)
        return column
    values = column.to_pylist()
    if pa.types.is_floating(column.type):
        values = [
            None if value is None or np.isnan(value) else np.format_float_positional(value, trim="-")
            for value in values
        ]
    return pa.array([None if value is None else str(value) for value in values], pa.string())
