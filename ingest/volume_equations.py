"""Volume equations, compiled to SQL in the same way as allometric ones, and the yield tables that stand for them."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

import pyarrow as pa

from ingest.equations import ExpressionError, parse_expression
from ingest.errors import InputError
from ingest.schema import TABLES
from ingest.schema.table import SOURCE_COLUMNS

_VARIABLES = ("dbh", "h", "rho")
_DEFINITION = ("expression_sql", "height", "min_dbh_cm", "max_dbh_cm")


def compile_volume_equations(tables: dict[str, pa.Table]) -> dict[str, pa.Table]:
    """Return `tables` with `expression_sql` filled in `volume_equations`, and `table_id` in `yield_tables`."""
    if "volume_equations" not in tables:
        return tables
    rows = [_compile(row) for row in tables["volume_equations"].to_pylist()]
    first: dict[str, dict[str, Any]] = {}
    for row in rows:
        earlier = first.setdefault(row["equation_id"], row)
        if any(earlier.get(column) != row.get(column) for column in _DEFINITION):
            raise _error(row, f"is defined differently in row {earlier['source_row']}. Give each its own equation_id.")
    if "yield_tables" in tables:
        tables = tables | {"yield_tables": _check_yield_tables(tables["yield_tables"], set(first))}
    return tables | {"volume_equations": pa.Table.from_pylist(rows, schema=TABLES["volume_equations"].arrow_schema)}


def volume_macro(equations: pa.Table) -> str:
    """The statement that defines `raw.equation_m3`, through which SQL evaluates a volume equation for a tree.

    It gives NULL for an unknown id, and no finite number where the arithmetic is undefined.
    """
    arguments = {name: f"cast({name} as double)" for name in _VARIABLES}
    by_id = {row["equation_id"].replace("'", "''"): row["expression_sql"] for row in equations.to_pylist()}
    branches = " ".join(f"when '{name}' then try({sql.format_map(arguments)})" for name, sql in by_id.items())
    return (
        f"create or replace macro raw.equation_m3(equation_id, {', '.join(_VARIABLES)}) as "
        f"case cast(equation_id as varchar) when null then cast(null as double) {branches} end"
    )


def _compile(row: dict[str, Any]) -> dict[str, Any]:
    try:
        expression = parse_expression(row["expression"] or "", variables=_VARIABLES)
    except ExpressionError as error:
        raise _error(row, f"has an expression that {error}") from None
    if row.get("max_dbh_cm") is not None and row["max_dbh_cm"] <= max(row.get("min_dbh_cm") or 0, 0):
        raise _error(row, "has an empty range. Make max_dbh_cm positive and larger than min_dbh_cm.")
    return row | {"expression_sql": expression.sql}


def _check_yield_tables(cells: pa.Table, equation_ids: set[str]) -> pa.Table:
    rows = [row | {"table_id": row["table_id"] or f"yield table of {row['applies_to']}"} for row in cells.to_pylist()]
    by_table = defaultdict(list)
    for row in rows:
        by_table[row["table_id"]].append(row)
    for table_id, members in by_table.items():
        if table_id in equation_ids:
            raise _table_error(members[0], "has the name of a volume equation. Give it its own table_id.")
        for row in members:
            if _heights_given(row) != _heights_given(members[0]):
                raise _table_error(row, "has a kind of height in some rows only. Fill it in, or give two table_ids.")
        _require_rising(members)
    return pa.Table.from_pylist(rows, schema=cells.schema)


def _heights_given(row: dict[str, Any]) -> tuple[bool, bool]:
    return row["height_m"] is not None, row["merchantable_height_m"] is not None


def _size(row: dict[str, Any]) -> tuple[float, float]:
    return row["dbh_cm"], row["merchantable_height_m"] or row["height_m"] or 0


def _require_rising(rows: list[dict[str, Any]]) -> None:
    """A thicker or taller tree never has less wood, so such a cell is mistyped."""
    for fixed in (0, 1):
        for smaller, larger in pairwise(sorted(rows, key=lambda row: (_size(row)[fixed], _size(row)))):
            is_same = _size(smaller) == _size(larger)
            falls = _size(smaller)[fixed] == _size(larger)[fixed] and larger["volume_m3"] < smaller["volume_m3"]
            if falls or (is_same and larger["volume_m3"] != smaller["volume_m3"]):
                other = f"{smaller['volume_m3']:g} m3 for {'the same' if is_same else 'a smaller'} tree"
                problem = f"has {larger['volume_m3']:g} m3 here, and {other} in row {smaller['source_row']}."
                raise _table_error(larger, f"{problem} Correct one of them.")


def _table_error(row: dict[str, Any], problem: str) -> InputError:
    return InputError(f'the table "{row["table_id"]}" {problem}', *(row[column.name] for column in SOURCE_COLUMNS))


def _error(row: dict[str, Any], problem: str) -> InputError:
    place = row.get("source_file"), row.get("source_sheet"), row.get("source_row")
    return InputError(f'volume equation "{row["equation_id"]}" {problem}', *place)
