"""Reads a table that may not fit in memory."""

from collections.abc import Iterator

import ibis
import pandas as pd


def in_batches(table: ibis.Table, rows: int) -> Iterator[pd.DataFrame]:
    """The rows in order, so many at a time. The connection must not be used until the last batch is taken.

    Ibis's own `to_pyarrow_batches` calls a method that DuckDB 2 no longer has.
    """
    with table.cache() as held:
        for batch in held.get_backend().con.sql(ibis.to_sql(held)).to_arrow_reader(rows):
            yield batch.to_pandas()
