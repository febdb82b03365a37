"""A GeoPackage of every mart that has shapes, the areas and strata with their results."""

import struct
from pathlib import Path
from typing import Any

import pyarrow as pa

from dagster_project.outputs.exports.files import OutputFile, sources_of
from dagster_project.outputs.exports.styles import layer_styles
from dagster_project.outputs.headlines import LATEST_PLANTINGS
from dagster_project.outputs.marts import Marts
from dagster_project.outputs.wording import SYNTHETIC
from dagster_project.project.sql import identifier
from ingest.threads import map_on_threads

_BATCH_ROWS = 30_720  # a quarter of a row group of DuckDB's
_EFFORT_OF_A_SHAPE = 100
# A layer holds one kind of shape: its suffix, its type, and the WKT that belongs in it.
_KINDS = (
    ("", "MultiPolygon", "polygon"),
    ("_lines", "MultiLineString", "linestring"),
    ("_points", "MultiPoint", "point"),
)
_WKB_TYPES = {"MultiPoint": 4, "MultiLineString": 5, "MultiPolygon": 6}
_PLAIN_TYPES = ("BOOLEAN", "SMALLINT", "INTEGER", "BIGINT", "FLOAT", "DOUBLE", "DATE", "VARCHAR")
_LOCATED_BY_POINT = ("areas", "plots", "sample_plots")

# mart -> (key, {mart of results: one row of them for each key}). A sum of decimals is the same in any order.
_RESULTS = {
    "areas": (
        "area_id",
        {
            "area_predictions": """
                select area_id, year as agb_year, agb_t_ha, agb_t, lower_t_ha, upper_t_ha from area_predictions
                semi join (select area_id, max(year) as year from area_predictions group by 1) using (area_id, year)
            """,
            "area_benefits": """
                select
                    area_id, min(start_year) as pu008_start_year, max(end_year) as pu008_end_year,
                    sum(gross_tco2e::decimal(38, 9))::double as pu008_gross_tco2e,
                    sum(net_tco2e::decimal(38, 9))::double as pu008_net_tco2e
                from area_benefits group by area_id
            """,
            "area_claims": """
                select area_id, claimable_tco2e, evidence as claim_evidence, eligible_ha, withheld_reason
                from area_claims
            """,
            "planting_stocks": f"""
                select
                    area_id, survey_date as aocp_date, survival_rate as aocp_survival_rate,
                    stock_tco2e as aocp_stock_tco2e, cumulative_net_removals_tco2e as aocp_net_removals_tco2e
                from ({LATEST_PLANTINGS})
            """,
        },
    ),
    "strata": (
        "stratum",
        {
            "stratum_uncertainty": "select stratum, stock_uncertainty as pu008_uncertainty from stratum_uncertainty",
            "programme_totals": """
                select stratum, gross_tco2e as pu008_gross_tco2e, net_tco2e as pu008_net_tco2e
                from programme_totals where level = 'stratum'
            """,
            "stratum_claims": """
                select stratum, claimable_tco2e, set_off_tco2e, evidence as claim_evidence from stratum_claims
            """,
            "stratum_estimates": """
                select stratum, mean_t_ha as vt0005_mean_t_ha, uncertainty as vt0005_uncertainty from stratum_estimates
            """,
            "stratum_stocks": """
                select stratum, survey as cp_ab_survey, stock_tco2e_ha as cp_ab_stock_tco2e_ha from stratum_stocks
                qualify row_number() over (partition by stratum order by survey_date desc, survey desc) = 1
            """,
        },
    ),
}


def geopackage_file(marts: Marts) -> OutputFile:
    shaped = _marts_with_shapes(marts)
    sources = [*shaped, "planting_removals", *(source for _, results in _RESULTS.values() for source in results)]
    effort = _EFFORT_OF_A_SHAPE * sum(map(marts.count, shaped))
    return OutputFile("geopackage", "results.gpkg", write_geopackage, sources_of(*sources), effort)


def _marts_with_shapes(marts: Marts) -> list[str]:
    return [
        mart
        for mart in marts.descriptions
        if any((column.name, column.type) == ("geometry", "VARCHAR") for column in marts.columns[mart])
        and marts.count(mart)
    ]


def write_geopackage(marts: Marts, path: Path) -> None:
    path.unlink(missing_ok=True)
    styles: list[dict[str, Any]] = []
    for mart in _marts_with_shapes(marts):
        shape = "geometry"
        if mart in _LOCATED_BY_POINT:
            shape = "coalesce(geometry, 'POINT (' || longitude || ' ' || latitude || ')')"
        its_kind = rf"lower(regexp_extract({shape}, '^\s*(?:multi)?([a-z]+)', 1, 'i'))"
        present = [row.kind for row in marts.rows(f"select distinct {its_kind} as kind from {identifier(mart)}")]
        for suffix, kind, wkt in _KINDS:
            if wkt in present:
                is_kind = f"{its_kind} = '{wkt}'" if len(present) > 1 else "true"
                _write_layer(marts, path, mart, mart + suffix, kind, _features(marts, mart, shape, is_kind))
                styles += layer_styles(marts, mart, mart + suffix, kind)
    if styles:
        _write(pa.Table.from_pylist(styles), path, "layer_styles")


def _features(marts: Marts, mart: str, shape: str, condition: str) -> list[str]:
    """Queries for the layer's attributes and then its WKT, each for a batch of rows so that memory stays flat."""
    attributes = [
        f"cast({identifier(column.name)} as {_field_type(column.type)}) as {identifier(column.name)}"
        for column in marts.columns[mart]
        if column.name != "geometry"
    ]
    select = f"select {', '.join([*attributes, shape])} as geometry from {identifier(mart)} where {condition}"
    ranges = [f"between {start} and {start + _BATCH_ROWS - 1}" for start in range(0, marts.count(mart), _BATCH_ROWS)]
    if mart not in _RESULTS:
        return [f"{select} and rowid {rows}" for rows in ranges]
    # In the order of the mart's rows, so that each batch reads only its own part of the results.
    key, results = _RESULTS[mart]
    joins = " ".join(f"left join ({sql}) using ({key})" for source, sql in results.items() if marts.count(source))
    marts.connection.execute(
        f"create or replace temp table results as from (select rowid as at_row, {key} from {mart}) {joins} order by 1"
    )
    return [
        f"""
        select * exclude (geometry, at_row), geometry from ({select} and rowid {rows})
        join (from results where at_row {rows}) using ({key}) order by {key}
        """
        for rows in ranges
    ]


def _field_type(type_: str) -> str:
    if type_ in _PLAIN_TYPES:
        return type_
    return "double" if type_.endswith(("INT", "INTEGER")) or type_.startswith("DECIMAL") else "varchar"


def _write_layer(marts: Marts, path: Path, mart: str, layer: str, kind: str, queries: list[str]) -> None:
    fields = marts.connection.sql(f"{queries[0]} limit 0").to_arrow_table().schema
    last = len(fields) - 1
    shape_field = pa.field("geometry", pa.binary())

    def with_wkb(batch: pa.RecordBatch) -> pa.RecordBatch:
        return batch.set_column(last, shape_field, _multi_wkb(batch.column(last), kind))

    batches = (batch for query in queries for batch in marts.connection.sql(query).to_arrow_table().to_batches())
    about = " ".join([marts.descriptions[mart], *([SYNTHETIC] if marts.is_synthetic else [])])
    _write(
        pa.RecordBatchReader.from_batches(fields.set(last, shape_field), map_on_threads(with_wkb, batches)),
        path,
        layer,
        geometry_name="geometry",
        geometry_type=kind,
        crs="EPSG:4326",
        layer_options={"DESCRIPTION": about, "FID": "gpkg_fid", "GEOMETRY_NAME": "geometry"},
    )


def _write(rows: pa.Table | pa.RecordBatchReader, path: Path, layer: str, **options: Any) -> None:
    import pyogrio

    # GDAL stamps each layer with the time; a fixed one lets the same result give the same file.
    pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": "2000-01-01T00:00:00.000Z"})
    try:
        pyogrio.write_arrow(rows, path, layer=layer, driver="GPKG", dataset_options={"VERSION": "1.3"}, **options)
    finally:
        pyogrio.set_gdal_config_options({"OGR_CURRENT_DATE": None})


def _multi_wkb(wkt: pa.Array, kind: str) -> pa.Array:
    """Text that is not WKT, which only a user's own mart can hold, becomes a feature without a shape."""
    import numpy as np
    import pyarrow.compute as pc
    import shapely

    shapes = shapely.from_wkt(wkt.to_numpy(zero_copy_only=False), on_invalid="ignore")
    wkb = pa.array(shapely.to_wkb(shapes, output_dimension=2, byte_order=1), pa.binary())
    # A collection of one is its part behind a header, which spares GEOS a copy of every shape.
    collected = pc.binary_join_element_wise(struct.pack("<BII", 1, _WKB_TYPES[kind], 1), wkb, b"")
    return pc.if_else(np.isin(shapely.get_type_id(shapes), (0, 1, 3)), collected, wkb)
