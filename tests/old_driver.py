"""Reads the demo's warehouse as a BI tool does. `.ci/installed` runs it with DuckDB 1.0 and SQLAlchemy."""

import math
import sys

import duckdb
import sqlalchemy

engine = sqlalchemy.create_engine(f"duckdb:///{sys.argv[1]}", connect_args={"read_only": True})
with engine.connect() as connection:

    def ask(sql):
        return connection.execute(sqlalchemy.text(sql)).fetchall()

    assert ("dim_farms",) in ask("show tables")
    assert "fact_claimable" in sqlalchemy.inspect(connection).get_table_names(schema="main")
    [(by_farm,)] = ask("select sum(claimable_tco2e) from fact_claimable join dim_farms using (area_id)")
    [(whole,)] = ask("select claimable_tco2e from marts.programme_claim")
    assert whole > 0 and math.isclose(by_farm, whole)
    tables = ask("select schema_name || '.' || table_name, comment from duckdb_tables()")
    assert all(comment for _, comment in tables)
    rows = sum(len(ask(f"from {table}")) for table, _ in tables)
print(f"DuckDB {duckdb.__version__} read {rows} rows of {len(tables)} tables through SQLAlchemy")
