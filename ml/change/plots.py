"""A stratum's plots as evidence: which of them stand for its counted land, and how much each one weighs."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
import pandas as pd

from ml.change.estimator import Estimate, regression_estimate
from ml.change.land import Cohort, Land
from ml.change.reasons import Reason, named
from ml.change.visits import METHODS

NO_FARM, OTHER_LAND = -1, -2
MOST = 0.8
"""The share of plots that must have a category for the design to count as known, or of land for a census of farms."""
_ON_COUNTED_LAND = (Reason.NONE, Reason.OVERLAP, Reason.DUPLICATE)


@dataclass(frozen=True)
class Plots:
    """A row per plot and a column per year of survey. `farm` is a row of the land, NO_FARM or OTHER_LAND.

    `predicted_t_ha` comes from a model that was not fitted on the plot. `day` is the date, as a year with a fraction.
    `is_rejected` is 1 for a visit that gave no biomass, and `methods` has such an array for each of METHODS.
    """

    plot_id: np.ndarray
    area_id: np.ndarray
    farm: np.ndarray
    years: list[int]
    measured_t_ha: np.ndarray
    predicted_t_ha: np.ndarray
    day: np.ndarray
    is_rejected: np.ndarray
    methods: np.ndarray

    @classmethod
    def of(cls, visits: pd.DataFrame, land: Land) -> Self:
        """`visits` has a row per plot and year: plot_id, year, area_id, is_located, and what is known of the arrays."""
        ids, row = np.unique(visits.plot_id.to_numpy(object), return_inverse=True)
        years, column = np.unique(visits.year.to_numpy(int), return_inverse=True)
        names = ["measured_t_ha", "predicted_t_ha", "day", "is_rejected", *METHODS]
        arrays = np.full((len(names), len(ids), len(years)), np.nan)
        arrays[:, row, column] = visits.reindex(columns=names).astype(float).to_numpy().T
        area_id = np.full(len(ids), None, object)
        on_farm = np.flatnonzero(visits.area_id.notna())
        on_farm = on_farm[np.argsort(column[on_farm], kind="stable")]
        area_id[row[on_farm]] = visits.area_id.to_numpy(object)[on_farm]

        listed = np.flatnonzero(land.farms.area_id.isin(set(area_id) - {None}))
        rows = dict(zip(land.farms.area_id.iloc[listed], listed, strict=True))
        farm = np.array([NO_FARM if name is None else rows.get(name, OTHER_LAND) for name in area_id], int)
        if land.farms.has_shape.all():
            is_located = np.bincount(row, visits.is_located.to_numpy(float), len(ids)) > 0
            farm[(farm == NO_FARM) & is_located] = OTHER_LAND
        return cls(ids, area_id, farm, years.tolist(), arrays[0], arrays[1], arrays[2], arrays[3], arrays[4:])

    def measured(self, year: int) -> np.ndarray:
        return self.measured_t_ha[:, self.years.index(year)]

    def dated(self, year: int) -> np.ndarray:
        return self.day[:, self.years.index(year)]

    def visited(self, year: int) -> np.ndarray:
        return ~np.isnan(self.measured(year)) | (self.is_rejected[:, self.years.index(year)] == 1)

    def method(self, year: int) -> np.ndarray:
        return self.methods[:, :, self.years.index(year)]

    def predicted(self, years: list[int], land: Land) -> np.ndarray:
        """A column per year. A plot that lacks a prediction in one of them takes its farm's in all."""
        own = self.predicted_t_ha[:, [self.years.index(year) for year in years]]
        of_farm = np.column_stack([self.of_farm(land.at(year), np.nan) for year in years])
        return np.where(np.isnan(own).any(axis=1, keepdims=True), of_farm, own)

    def of_farm(self, values: np.ndarray, otherwise: float) -> np.ndarray:
        return np.where(self.farm >= 0, values[self.farm.clip(0)], otherwise)

    def off_land(self, cohort: Cohort) -> np.ndarray:
        """Why each plot says nothing of the counted land; an empty text where it does."""
        reason = self.of_farm(cohort.reason, Reason.NONE)
        why = np.where(np.isin(reason, _ON_COUNTED_LAND), "", named(reason).to_numpy(object))
        return np.where(self.farm == OTHER_LAND, "outside_farms", why)


class Sample(NamedTuple):
    """The independent units of some plots. `unit` numbers each plot's, and `weights` has one entry per unit."""

    unit: np.ndarray
    weights: np.ndarray
    farm_ha: np.ndarray
    weighting: str
    assumption: str

    def means(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.unit, values) / np.bincount(self.unit)

    def surplus(self, values: np.ndarray, population_mean: float) -> Estimate:
        """By how much the plots' mean lies above the land's."""
        return regression_estimate(self.means(values) - population_mean, np.zeros(len(self.weights)), 0, self.weights)[
            0
        ]

    def plot_weights(self) -> np.ndarray:
        return (self.weights / self.weights.sum() / np.bincount(self.unit))[self.unit]


def sample_of(farm: np.ndarray, land: Land, cohort: Cohort, min_units: int) -> Sample:
    """The plots of one farm are one unit. `farm` has each plot's row of the land, or NO_FARM."""
    farm = np.where((farm >= 0) & (land.original[farm] >= 0), land.original[farm], farm)
    keys, unit = np.unique(np.where(farm >= 0, farm, -1 - np.arange(len(farm))), return_inverse=True)
    is_placed = keys >= 0
    rows = keys.clip(0)
    counted_ha = cohort.counted_ha

    # An estate, or a few farms that all have plots: no farm was left to chance, so only the plots are a sample.
    held_ha = counted_ha[rows]
    if 0 < len(keys) < min_units and is_placed.all() and held_ha.all() and held_ha.sum() >= MOST * counted_ha.sum():
        weights = (held_ha / np.bincount(unit))[unit]
        assumption = "The plots are taken to be a random sample of each farm's land."
        return Sample(np.arange(len(farm)), weights, np.full(len(farm), np.nan), "farm_size", assumption)

    farm_ha = np.where(is_placed, land["area_ha"][rows], np.nan)
    category = np.nan_to_num(land["category"], nan=-1).astype(int) + 1
    drawn = np.where(is_placed, category[rows], 0)
    category_ha = np.bincount(category, counted_ha)
    is_designed = (drawn > 0) & (category_ha[drawn] > 0)
    if not len(keys) or is_designed.mean() < MOST:
        assumption = "The design is not known, so the plots are taken to be a random sample of the eligible land."
        if unplaced := int((~is_placed).sum()):
            assumption += f" {unplaced:,} of them name no farm, and are taken to lie on separate, eligible farms."
        return Sample(unit, np.ones(len(keys)), farm_ha, "equal", assumption)

    # PT006 draws whole candidates, so within its category a plot stands for land in proportion to its candidate's.
    size_ha = np.where(is_designed, land["candidate_ha"][rows], 1)
    weights = category_ha[drawn] * size_ha / np.bincount(drawn, size_ha)[drawn]
    weights[~is_designed] = weights[is_designed].mean()
    unsampled = 1 - category_ha[np.unique(drawn[is_designed])].sum() / counted_ha.sum()
    assumption = "Each PT006 category weighs as much as its land."
    if unsampled >= 0.005:
        assumption += f" The {unsampled:.0%} of the land in no sampled category is taken to be like the rest."
    return Sample(unit, weights, np.full(len(keys), np.nan), "category", assumption)
