from contextlib import ExitStack
from itertools import count

import pytest

from dagster_project.outputs.marts import open_marts
from tests.warehouses import make_warehouse


@pytest.fixture
def marts_of(tmp_path):
    """`marts_of(**rows)` opens a warehouse that has these rows."""
    paths = (tmp_path / f"{number}.duckdb" for number in count())
    with ExitStack() as opened:
        yield lambda **rows: opened.enter_context(open_marts(make_warehouse(next(paths), **rows)))
