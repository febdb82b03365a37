"""Compares two warehouses, mart by mart."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import duckdb

from dagster_project.project.memory import database_limits
from dagster_project.project.sql import identifier, literal
from ingest.settings.project import RunSettings

# Parallel sums can differ in their last digits from run to run.
RELATIVE_TOLERANCE = 1e-9
ABSOLUTE_TOLERANCE = 1e-9
# Text that holds figures at full precision, which get the same tolerance.
_JSON_COLUMNS = {("models", "parameters")}
_JSON_NUMBER = r"[ \[](-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?)"
_EXAMPLES = 3
_REPORTED_FROM_THE_RECORD = {"settings", "input_files"}


@dataclass
class MartDifference:
    """`changed` counts the rows that differ in each column."""

    mart: str
    added: int = 0
    removed: int = 0
    changed: dict[str, int] = field(default_factory=dict)
    examples: list[str] = field(default_factory=list)


@dataclass
class Comparison:
    """`new` and `gone` name the marts and columns that only one side has."""

    marts: list[MartDifference] = field(default_factory=list)
    new: list[str] = field(default_factory=list)
    gone: list[str] = field(default_factory=list)
    rows_compared: int = 0


def compare_warehouses(
    before: Path, after: Path, grains: Mapping[str, Sequence[str]], spill: Path, run: RunSettings | None = None
) -> Comparison:
    """Rows are matched on their mart's grain; a mart without one is compared as a bag of rows."""
    with duckdb.connect(config={**database_limits(run or RunSettings()), "temp_directory": str(spill)}) as db:
        db.execute(f"attach {literal(before)} as a (read_only); attach {literal(after)} as b (read_only)")
        old, new = _columns(db, "a"), _columns(db, "b")
        result = Comparison(new=sorted(new.keys() - old.keys()), gone=sorted(old.keys() - new.keys()))
        for mart in sorted(old.keys() & new.keys() - _REPORTED_FROM_THE_RECORD):
            result.new += [f"{mart}.{column}" for column in new[mart] if column not in old[mart]]
            result.gone += [f"{mart}.{column}" for column in old[mart] if column not in new[mart]]
            columns = {name: type_ for name, type_ in old[mart].items() if name in new[mart]}
            grain = grains.get(mart, ())
            result.rows_compared += db.sql(f"select count(*) from a.marts.{identifier(mart)}").fetchall()[0][0]
            is_keyed = grain and set(grain) <= set(columns)
            found = _compare_keyed(db, mart, columns, grain) if is_keyed else _compare_bags(db, mart, columns)
            if found.added or found.removed or found.changed:
                result.marts.append(found)
        return result


def _columns(db: duckdb.DuckDBPyConnection, database: str) -> dict[str, dict[str, str]]:
    query = """select table_name, column_name, data_type from duckdb_columns()
        where database_name = ? and schema_name = 'marts' order by table_name, column_index"""
    marts: dict[str, dict[str, str]] = {}
    for mart, column, type_ in db.execute(query, [database]).fetchall():
        marts.setdefault(mart, {})[column] = type_
    return marts


def _differs(mart: str, column: str, type_: str) -> str:
    old, new = f"old.{identifier(column)}", f"new.{identifier(column)}"
    if type_ in ("DOUBLE", "FLOAT"):
        is_close = _is_close(old, new)
    elif (mart, column) in _JSON_COLUMNS:
        texts = [f"regexp_replace({side}, '{_JSON_NUMBER}', ' 0', 'g')" for side in (old, new)]
        numbers = [f"regexp_extract_all({side}, '{_JSON_NUMBER}', 1)::double[]" for side in (old, new)]
        apart = f"list_filter(list_zip({', '.join(numbers)}), lambda pair: not ({_is_close('pair[1]', 'pair[2]')}))"
        is_close = f"{' = '.join(texts)} and len({apart}) = 0"
    else:
        return f"{old} is distinct from {new}"
    return f"({old} is distinct from {new} and ({is_close}) is not true)"


def _is_close(old: str, new: str) -> str:
    return f"isfinite({old}) and abs({old} - {new}) <= {ABSOLUTE_TOLERANCE} + {RELATIVE_TOLERANCE} * abs({old})"


def _compare_keyed(
    db: duckdb.DuckDBPyConnection, mart: str, columns: Mapping[str, str], grain: Sequence[str]
) -> MartDifference:
    old, new = (f"(select *, true as _here from {side}.marts.{identifier(mart)})" for side in "ab")
    on = " and ".join(f"old.{key} is not distinct from new.{key}" for key in map(identifier, grain))
    joined = f"{old} as old full join {new} as new on {on}"
    tests = {
        c: f"old._here and new._here and {_differs(mart, c, type_)}" for c, type_ in columns.items() if c not in grain
    }
    counts = ", ".join(
        f"count(*) filter ({test})" for test in ["old._here is null", "new._here is null", *tests.values()]
    )
    added, removed, *changed = db.sql(f"select {counts} from {joined}").fetchall()[0]
    found = MartDifference(mart, added, removed, {c: n for c, n in zip(tests, changed, strict=True) if n})
    label = "concat_ws('/', " + ", ".join(f"coalesce(old.{k}, new.{k})" for k in map(identifier, grain)) + ")"
    for test, count, word in (("old._here is null", added, "added"), ("new._here is null", removed, "removed")):
        if count:
            rows = db.sql(f"select {label} from {joined} where {test} order by 1 limit {_EXAMPLES}").fetchall()
            found.examples.append(f"{word}: {', '.join(row[0] for row in rows)}{', ...' * (count > _EXAMPLES)}")
    for column in list(found.changed)[:_EXAMPLES]:
        values = f"{label}, old.{identifier(column)}, new.{identifier(column)}"
        key, was, now = db.sql(f"select {values} from {joined} where {tests[column]} order by 1 limit 1").fetchall()[0]
        found.examples.append(f"{key}: {column} {_shown(was)} -> {_shown(now)}")
    return found


def _compare_bags(db: duckdb.DuckDBPyConnection, mart: str, columns: Mapping[str, str]) -> MartDifference:
    values = ", ".join(
        f"printf('%.8g', {identifier(name)})" if type_ in ("DOUBLE", "FLOAT") else identifier(name)
        for name, type_ in columns.items()
    )
    old, new = (f"select {values or 1} from {side}.marts.{identifier(mart)}" for side in "ab")
    added, removed = (
        db.sql(f"select count(*) from ({first} except all {second})").fetchall()[0][0]
        for first, second in ((new, old), (old, new))
    )
    return MartDifference(mart, added, removed)


def _shown(value: object) -> str:
    return "NULL" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)[:60]
