"""Published warehouses made straight from the marts' declarations, for tests that need no run."""

import functools
from pathlib import Path

import duckdb
import yaml

from dagster_project.project.sql import identifier, literal

_MODELS = Path(__file__).parents[1] / "dbt" / "models"
SETTINGS = {
    "project.name": "Test programme",
    "project.synthetic": "false",
    "claims.min_plots": "10",
    "carbon.root_shoot_ratio": "0",
    "carbon.carbon_fraction": "0.47",
    "carbon.baseline_tco2e_ha_yr": "0",
    "carbon.leakage_fraction": "0",
    "carbon.buffer_fraction": "0",
}


@functools.cache
def declared_marts():
    """Each mart's YAML entry, by name."""
    names = {path.stem for path in [*_MODELS.glob("*/marts/*.sql"), *_MODELS.glob("fetch/*.sql")]}
    files = [
        yaml.load(path.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader)) for path in _MODELS.rglob("*.yml")
    ]
    return {model["name"]: model for file in files for model in file.get("models", ()) if model["name"] in names}


def make_warehouse(path, settings=(), sql="", **rows):
    """Every mart, empty but for `rows` (a list of dicts for each) and whatever `sql` then does."""
    rows["settings"] = [{"key": key, "value": value} for key, value in (SETTINGS | dict(settings)).items()]
    with duckdb.connect(str(path)) as warehouse:
        warehouse.execute("create schema marts; use marts; begin")
        for name, model in declared_marts().items():
            columns = ", ".join(f"{identifier(column['name'])} {column['data_type']}" for column in model["columns"])
            warehouse.execute(
                f"create table {name} ({columns}); comment on table {name} is {literal(model['description'])}"
            )
        for name, records in rows.items():
            for record in records:
                columns, places = ", ".join(map(identifier, record)), ", ".join("?" * len(record))
                warehouse.execute(f"insert into {name} ({columns}) values ({places})", list(record.values()))
        warehouse.execute(f"commit; {sql}")
    return path
