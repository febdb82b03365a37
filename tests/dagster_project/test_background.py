from threading import Event

import duckdb
import pytest

from dagster_project.background import in_background

ENDLESS = "select sum(range) from range(1e15::bigint)"


@pytest.fixture
def database():
    with duckdb.connect() as connection:
        yield connection


def test_the_work_is_done_in_order_in_the_same_database_when_the_block_ends(database):
    with in_background(database) as queue:
        queue(lambda other: other.execute("create table made as from range(3)"))
        queue(lambda other: other.execute("insert into made values (10)"))
    assert database.sql("select sum(range) from made").fetchall() == [(13,)]


def test_a_failure_in_the_background_is_raised_and_ends_the_work(database):
    later = []
    with pytest.raises(duckdb.CatalogException), in_background(database) as queue:
        queue(lambda other: other.execute("from absent"))
        queue(later.append)
    assert not later


def test_ctrl_c_stops_the_background_query_and_what_waits_behind_it(database):
    begun, later = Event(), []
    with pytest.raises(KeyboardInterrupt), in_background(database) as queue:
        queue(lambda other: begun.set() or other.execute(ENDLESS).fetchall())
        queue(later.append)
        begun.wait()
        raise KeyboardInterrupt
    assert not later
