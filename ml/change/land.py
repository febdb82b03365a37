"""A stratum's farms and their predictions, and which of them count for a span of years."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from ml.change.duplicates import duplicate_of
from ml.change.reasons import Reason
from ml.change.screening import felled, jumped

MAX_OVER_HEAVIEST_PLOT = 2
MID_YEAR = 0.5
"""A year's prediction stands for the middle of that year."""


@dataclass(frozen=True)
class Land:
    """One stratum. The arrays have a row per row of `farms` and a column per year.

    `farms` has area_id, farmer_id, area_ha, shared_ha, is_control, has_shape, `enrolled` and `left` as years with a
    fraction, and the `category` and `candidate_ha` of a PT006 design. `net_tco2e` is PU008's, for the step that ends
    in each year. The last four fields describe the model's plots.
    """

    stratum: str
    farms: pd.DataFrame
    years: np.ndarray
    agb_t_ha: np.ndarray
    net_tco2e: np.ndarray
    stock_uncertainty: float = np.nan
    rmse_t_ha: float = 0
    n_validation: int = 0
    heaviest_plot_t_ha: float = np.inf

    def __getitem__(self, column: str) -> np.ndarray:
        return self.farms[column].to_numpy(float, na_value=np.nan)

    def at(self, year: int) -> np.ndarray:
        return self.agb_t_ha[:, np.searchsorted(self.years, year)]

    @cached_property
    def is_control(self) -> np.ndarray:
        return self.farms.is_control.to_numpy(bool)

    @cached_property
    def original(self) -> np.ndarray:
        """For a farm that repeats another, the row of that one; else -1."""
        return duplicate_of(self.farms, self.agb_t_ha)

    @cached_property
    def own_ha(self) -> np.ndarray:
        """The land that counts for this farm and for no other."""
        return np.where(self.original < 0, np.nan_to_num(self["area_ha"] - np.nan_to_num(self["shared_ha"])), 0).clip(0)

    @cached_property
    def enrolled_t_ha(self) -> np.ndarray:
        """The predictions of the years in which each farm was in the programme, held to what plots support."""
        is_outside = (self.years < np.floor(self["enrolled"])[:, None]) | (self.years > self["left"][:, None])
        return np.where(is_outside, np.nan, np.minimum(self.agb_t_ha, self.most_t_ha))

    @property
    def most_t_ha(self) -> float:
        return MAX_OVER_HEAVIEST_PLOT * self.heaviest_plot_t_ha

    @cached_property
    def felling_t_ha(self) -> np.ndarray:
        """The change of each felled farm from its first year to its last, never above 0; NaN for the others."""
        return felled(self.enrolled_t_ha, self.most_t_ha)


@dataclass(frozen=True)
class Cohort:
    """The farms as they count from the first of `years` to the last.

    `counted_ha` is the land whose change the evidence estimates: a farm that joined midway counts for a part of its
    land, and one with a `reason` for none. Felled farms are a class of their own, in `felled_ha`.
    """

    years: Sequence[int]
    reason: np.ndarray
    counted_ha: np.ndarray
    felled_ha: np.ndarray
    is_sound_control: np.ndarray

    @property
    def span(self) -> int:
        return self.years[-1] - self.years[0]

    def mean(self, per_ha: np.ndarray) -> float:
        """Over the counted land."""
        counts = self.counted_ha > 0
        return float(np.average(per_ha[counts], weights=self.counted_ha[counts])) if counts.any() else 0


def cohort_of(land: Land, years: Sequence[int], largest_gain_t_ha: float = 0) -> Cohort:
    """`largest_gain_t_ha` is the most that any plot was measured to gain over these years."""
    needed = np.column_stack([land.at(year) for year in (*years, land.years[-1])])
    enrolled = np.nan_to_num(land["enrolled"])
    counted_from = np.maximum(np.floor(enrolled), enrolled - MID_YEAR)
    time_share = ((years[-1] - counted_from) / max(years[-1] - years[0], 1)).clip(0, 1)
    is_jump = np.zeros(len(needed), bool)
    for group in (land.is_control, ~land.is_control):
        is_jump[group] = jumped(needed[group, -2] - needed[group, 0], largest_gain_t_ha)
    imagery = {
        Reason.NO_PREDICTION: np.isnan(needed[:, -1]),
        Reason.NO_START_PREDICTION: np.isnan(needed).any(axis=1),
        Reason.UNSUPPORTED_PREDICTION: (needed > land.most_t_ha).any(axis=1),
        Reason.UNSUPPORTED_JUMP: is_jump,
    }
    is_felled = ~np.isnan(land.felling_t_ha)
    # The first that holds is the reason. Felling comes before leaving, or a loss could be signed away.
    tests = {
        Reason.CONTROL: land.is_control,
        Reason.NO_SIZE: ~(land["area_ha"] > 0),
        Reason.DUPLICATE: land.original >= 0,
        Reason.OVERLAP: land.own_ha == 0,
        Reason.FELLED: is_felled,
        Reason.LEFT: np.floor(land["left"]) <= land.years[-1],
        Reason.ENROLLED_LATER: time_share == 0,
    } | imagery
    reason = np.select(list(tests.values()), list(tests), Reason.NONE).astype(np.int8)
    is_repeat = (land.original >= 0) | (land["shared_ha"] > land["area_ha"] / 2)
    return Cohort(
        years,
        reason,
        counted_ha=np.where(reason == Reason.NONE, land.own_ha * time_share, 0),
        felled_ha=np.where(reason == Reason.FELLED, land.own_ha, 0),
        is_sound_control=land.is_control & ~np.any([is_felled, is_repeat, *imagery.values()], axis=0),
    )
