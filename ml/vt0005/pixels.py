"""The pixels of a stratum, from a table or from rasters."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import pandas as pd
from ibis import Table, _

from ml.errors import ContradictionError

M2_PER_HA = 10_000


@dataclass(frozen=True)
class Pixels:
    """`cells` has unit_id and size_ha; `values` the predictors of the same rows, with none missing.

    `expected_ha` is the size that there would be with no gaps, and `native_m2` that of a raster's own pixel.
    """

    cells: pd.DataFrame
    values: pd.DataFrame
    expected_ha: float
    native_m2: float = np.nan
    year: int | None = None


class PixelSource(Protocol):
    predictors: list[str]
    strata: list[str]

    def read(self, stratum: str, names: Sequence[str], plot_m2: float) -> Pixels: ...


def possible_pixels(supplied: Table) -> Table:
    """The rows of `predictors/pixels`. A value that cannot be true is blank, so that its pixel counts as a gap."""
    pixels = supplied.filter(_.zone_type == "pixel")
    return pixels.mutate(unit_id=_.zone_id, value=_.is_possible.ifelse(_.value, None))


class TablePixels:
    """`predictors/pixels`: each row of the file is a remote-sensing plot of 1 ha."""

    def __init__(self, rows: Table) -> None:
        self._rows = rows.mutate(stratum=_.stratum.fill_null("all"))
        self.predictors = sorted(self._rows.select("predictor").distinct().to_pandas().predictor.dropna())
        self.strata = sorted(self._rows.select("stratum").distinct().to_pandas().stratum)
        if rows.filter(_.predictor.lower() == "year").value.nunique().execute() > 1:
            raise ContradictionError(
                "predictors/pixels: its column year holds several years, which would be averaged into one estimate. "
                "Keep the rows of one year."
            )

    def read(self, stratum: str, names: Sequence[str], plot_m2: float) -> Pixels:
        columns = {f"x{index}": _.value.max(where=_.predictor == name) for index, name in enumerate(names)}
        wide = (
            self._rows.filter(_.stratum == stratum)
            .group_by("unit_id", "source_file", "source_sheet", "source_row")
            .aggregate(**columns)
            .select("unit_id", *columns)
            .order_by("unit_id", *columns)
            .to_pandas()
        )
        complete = wide.dropna()
        values = complete[list(columns)].set_axis(list(names), axis=1)
        return Pixels(complete[["unit_id"]].assign(size_ha=1.0), values, expected_ha=len(wide))


class ZonePixels(Protocol):
    """A batch of raster pixels: the shape each lies in, its place in the grid, the area inside, and its values."""

    @property
    def zone(self) -> np.ndarray: ...
    @property
    def row(self) -> np.ndarray: ...
    @property
    def col(self) -> np.ndarray: ...
    @property
    def area_m2(self) -> np.ndarray: ...
    @property
    def values(self) -> np.ndarray: ...


def plot_scale_cells(
    batches: Iterable[ZonePixels], unit_ids: np.ndarray, names: Sequence[str], side: int
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Average pixels into cells of `side` x `side`, so that the model is applied at the scale it was fitted at.

    Each cell weighs by its valid area inside the unit. Sums over a unit are then those over its 1 ha plots.
    """
    parts = []
    for batch in batches:
        valid = np.isfinite(batch.values).all(axis=1) & (batch.area_m2 > 0)
        weighted = np.column_stack([np.ones(valid.sum()), batch.values[valid]]) * batch.area_m2[valid, None]
        cell = [batch.zone[valid], batch.row[valid] // side, batch.col[valid] // side]
        parts.append(pd.DataFrame(weighted).groupby(cell).sum())
    if not parts:
        return pd.DataFrame(columns=["unit_id", "size_ha"]), pd.DataFrame(columns=list(names))
    sums = pd.concat(parts).groupby(level=[0, 1, 2]).sum()
    area_m2 = sums.pop(0).to_numpy()
    cells = pd.DataFrame({"unit_id": unit_ids[sums.index.get_level_values(0)], "size_ha": area_m2 / M2_PER_HA})
    return cells, pd.DataFrame(sums.to_numpy() / area_m2[:, None], columns=list(names))
