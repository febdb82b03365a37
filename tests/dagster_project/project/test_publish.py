import duckdb
from hypothesis import given
from hypothesis import strategies as st

from dagster_project.project.catalog import Catalog
from dagster_project.project.dbt.workspace import parsed_manifest
from dagster_project.project.publish import database
from dagster_project.project.publish.database import is_in_order

ROWS = st.lists(
    st.tuples(st.sampled_from(["a", "B", "é", None]), st.sampled_from([1, 2, None])), max_size=4, unique=True
)


@given(ROWS)
def test_a_sort_is_skipped_only_where_it_would_change_nothing(rows):
    with duckdb.connect() as connection:
        connection.execute("create table mart (this varchar, n integer)")
        for row in rows:
            connection.execute("insert into mart values (?, ?)", row)
        ordered = connection.sql("from mart order by this, n").fetchall()
        if rows != ordered or not any(None in row for row in rows):
            assert is_in_order(connection, "mart", "this, n") == (rows == ordered)


def test_order_is_followed_across_row_groups():
    with duckdb.connect() as connection:
        connection.execute("create table mart as select range as id, null::date as date from range(300000)")
        assert is_in_order(connection, "mart", "id, date")
        connection.execute("update mart set id = 0 where id = 245760")
        assert not is_in_order(connection, "mart", "id, date")


def test_a_long_wide_mart_is_copied_whole_and_later_marts_keep_their_order(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "MOST_SORTED_ROWS", 250_000)
    catalog = Catalog(parsed_manifest())
    columns = ", ".join(f"range + {number} as c{number}" for number in range(40))
    with duckdb.connect() as working:
        working.execute(f"create schema marts; create table marts.plants as select {columns} from range(300000)")
        working.execute("create table marts.areas as select 249999 - range as area_id from range(250000)")
        with database.new_database(working, tmp_path / "warehouse.duckdb"):
            database.copy_marts(working, catalog, [catalog.by_name["marts.plants"], catalog.by_name["marts.areas"]])

    with duckdb.connect(tmp_path / "warehouse.duckdb") as published:
        assert published.sql("select c39 from marts.plants order by 1").fetchall() == [(n,) for n in range(39, 300_039)]
        assert published.sql("from marts.areas").fetchall() == [(n,) for n in range(250_000)]
