"""The project's equations and the published ones, checked and compiled into `raw.equations`."""

from __future__ import annotations

import tomllib
from importlib import resources
from typing import TYPE_CHECKING, Any

import pyarrow as pa

from ingest.equations.expression import ExpressionError, parse_expression
from ingest.errors import InputError, locate
from ingest.schema import TABLES
from ingest.settings import SETTINGS_FILE

if TYPE_CHECKING:
    from ingest.settings import Settings

Row = dict[str, Any]

MAX_EQUATIONS = 2000
DEFAULT_IDS = ("pt006_eq6", "pt006_eq7")
_NEEDS = {"dbh": "needs_dbh", "d10": "needs_d10", "h": "needs_height", "rho": "needs_wood_density"}
_RANGES = {
    "dbh": ("min_dbh_cm", "max_dbh_cm"),
    "d10": ("min_d10_cm", "max_d10_cm"),
    "h": ("min_height_m", "max_height_m"),
}
_DEFINITION = ("expression_sql", "out_of_range", *(column for pair in _RANGES.values() for column in pair))


def compile_equations(tables: dict[str, pa.Table], settings: Settings) -> dict[str, pa.Table]:
    """Return `tables` with the derived columns of `equations` filled, and the published equations after the project's.

    A project with neither plants nor equations is returned as it is.
    """
    published = _published(settings.field.published_equations)
    if not any(name in tables and tables[name].num_rows for name in ("plants", "equations")):
        return tables
    given = tables["equations"].to_pylist() if "equations" in tables else []
    own = [row | {"origin": "project", "is_enabled": True} for row in given if row.get("origin") != "published"]
    if len(own) > MAX_EQUATIONS:
        raise _error(own[MAX_EQUATIONS], f"is past the limit of {MAX_EQUATIONS:,}. Keep those of your own species.")
    taken = {*DEFAULT_IDS, *(row["equation_id"] for row in published)}
    for row in own:
        if row["equation_id"] in taken:
            raise _error(row, "has the name of one that ships with treeledger. Give it another equation_id.")
    rows = [_compile(row, settings.field.out_of_range) for row in own + published]
    _check_repeated_ids(rows[: len(own)])
    _check_order([row for row in rows if row["is_enabled"]])
    return tables | {"equations": pa.Table.from_pylist(rows, schema=TABLES["equations"].arrow_schema)}


def equation_macro(equations: pa.Table) -> str:
    """The statement that defines `raw.equation_kg`, through which SQL evaluates a row of `raw.equations` for a plant.

    It gives NULL for an unknown id, and no finite number where the arithmetic is undefined.
    """
    arguments = {name: f"cast({name} as double)" for name in _NEEDS}
    pairs = zip(equations["equation_id"].to_pylist(), equations["expression_sql"].to_pylist(), strict=True)
    branches = [
        "when '{}' then try({})".format(name.replace("'", "''"), sql.format_map(arguments))
        for name, sql in dict(pairs).items()
    ]
    return (
        f"create or replace macro raw.equation_kg(equation_id, {', '.join(_NEEDS)}) as "
        f"case cast(equation_id as varchar) when null then cast(null as double) {' '.join(branches)} end"
    )


def _published(enabled: tuple[str, ...]) -> list[Row]:
    text = resources.files(__package__).joinpath("published.toml").read_text(encoding="utf-8")
    rows = tomllib.loads(text)["equations"]
    known = sorted({row["equation_id"] for row in rows})
    for name in enabled:
        if name not in known:
            raise InputError(
                f'[field] published_equations names "{name}", which does not exist. Choose from {", ".join(known)}.',
                SETTINGS_FILE,
            )
    return [row | {"origin": "published", "is_enabled": row["equation_id"] in enabled} for row in rows]


def _compile(row: Row, default_policy: str) -> Row:
    try:
        expression = parse_expression(row["expression"] or "")
    except ExpressionError as error:
        raise _error(row, f"has an expression that {error}") from None
    if not expression.variables - {"rho"}:
        raise _error(row, "does not depend on the size of the plant. Use dbh, d10 or h in its expression.")
    if row["unit"] not in ("kg", "t"):
        raise _error(row, "has no unit. Write kg or t.")
    for variable, (lower, upper) in _RANGES.items():
        low, high = row.get(lower), row.get(upper)
        if (low is not None or high is not None) and variable not in expression.variables:
            raise _error(
                row,
                f"has a range for {variable}, which its expression does not take. "
                f"Clear {lower} and {upper}, and give the range of the equation's own input.",
            )
        if high is not None and high <= max(low or 0, 0):
            raise _error(row, f"has an empty range. Make {upper} positive and larger than {lower}.")
    return row | {
        "expression_sql": f"(1000 * {expression.sql})" if row["unit"] == "t" else expression.sql,
        "out_of_range": row.get("out_of_range") or default_policy,
        **{column: variable in expression.variables for variable, column in _NEEDS.items()},
    }


def _check_repeated_ids(rows: list[Row]) -> None:
    """An id may be repeated to apply one equation to several taxa, but must mean one thing."""
    first: dict[str, Row] = {}
    for row in rows:
        earlier = first.setdefault(row["equation_id"], row)
        if any(earlier.get(column) != row.get(column) for column in _DEFINITION):
            raise _error(row, f"is defined differently in {_place(earlier)}. Give each its own equation_id.")


def _check_order(rows: list[Row]) -> None:
    """Two equations that would take the same plants need ranks, or the choice between them would be arbitrary."""
    first: dict[tuple[Any, ...], Row] = {}
    for row in rows:
        passes_on = row["out_of_range"] == "next" and any(
            row.get(column) is not None for pair in _RANGES.values() for column in pair
        )
        if passes_on:
            continue
        target = " ".join(row["applies_to"].casefold().replace("_", " ").split())
        earlier = first.setdefault((row["origin"], target, row.get("rank")), row)
        if earlier["equation_id"] == row["equation_id"]:
            continue
        clash = f'applies to {row["applies_to"]} just as "{earlier["equation_id"]}" does.'
        if row["origin"] == "published":
            raise InputError(
                f'[field] published_equations: "{row["equation_id"]}" {clash} Keep one of them.', SETTINGS_FILE
            )
        raise _error(row, f"{clash} Give them different ranks, or ranges with out_of_range set to next.")


def _place(row: Row) -> str:
    return locate(row.get("source_file"), row.get("source_sheet"), row.get("source_row"))


def _error(row: Row, problem: str) -> InputError:
    return InputError(
        f'equation "{row["equation_id"]}" {problem}',
        row.get("source_file"),
        row.get("source_sheet"),
        row.get("source_row"),
    )
