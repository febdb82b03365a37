from collections import Counter

import duckdb
import jinja2
from hypothesis import given
from hypothesis import strategies as st

from tests.paths import ROOT

SOURCE = (ROOT / "dbt/tests/generic/grain.sql").read_text()
GRAIN = jinja2.Template(SOURCE.replace("{% test", "{% macro").replace("{% endtest", "{% endmacro")).module.grain
ROWS = st.lists(st.tuples(st.sampled_from(["a", "A", None]), st.sampled_from([0.0, -0.0, 1.5, None])), max_size=6)


def failures(rows, nullable, collation=""):
    with duckdb.connect() as connection:
        connection.execute(f"create table mart (name varchar {collation}, size double, other integer)")
        for number, row in enumerate(rows):
            connection.execute("insert into mart values (?, ?, ?)", [*row, number])
        return connection.sql(GRAIN("mart", ["name", "size"], nullable)).fetchall()


@given(ROWS, st.sampled_from([[], ["size"], ["name", "size"]]))
def test_each_repeated_or_incomplete_key_fails_once_with_its_count(rows, nullable):
    expected = [
        (name, size, count)
        for (name, size), count in Counter(rows).items()
        if count > 1 or (name is None and "name" not in nullable) or (size is None and "size" not in nullable)
    ]
    assert Counter(failures(rows, nullable)) == Counter(expected)


def test_keys_are_equal_as_their_collation_has_it():
    [(_, _, count)] = failures([("a", 1), ("A", 1), ("b", 1)], [], "collate nocase")
    assert count == 2
