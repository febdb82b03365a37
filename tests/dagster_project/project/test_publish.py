import duckdb
from hypothesis import given
from hypothesis import strategies as st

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
