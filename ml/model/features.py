"""Predictors as a model sees them, and the range over which it has seen them."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

IMPLAUSIBLE_RATIO = 10
"""A value this many times the size of any plot's is taken for a no-data code, or for another unit."""


@dataclass(frozen=True)
class Feature:
    """One predictor over the calibration plots. A categorical one has `classes`, each a column of 0 and 1."""

    name: str
    minimum: float
    maximum: float
    classes: tuple[float, ...] = ()

    @classmethod
    def of(cls, values: pd.Series, categorical: Collection[str] = ()) -> Self:
        classes = tuple(sorted(set(values))) if values.name in categorical else ()
        return cls(str(values.name), float(values.min()), float(values.max()), classes)

    def encode(self, values: np.ndarray) -> np.ndarray:
        return values[:, None] == np.array(self.classes) if self.classes else values[:, None]

    def is_outside(self, values: np.ndarray) -> np.ndarray:
        return ~np.isin(values, self.classes) if self.classes else (values < self.minimum) | (values > self.maximum)

    def is_implausible(self, values: np.ndarray) -> np.ndarray:
        largest = 0 if self.classes else max(abs(self.minimum), abs(self.maximum))
        return np.abs(values) > (IMPLAUSIBLE_RATIO * largest or np.inf)

    def record(self) -> dict[str, Any]:
        if self.classes:
            return {"predictor": self.name, "classes": ", ".join(f"{code:.15g}" for code in self.classes)}
        return {"predictor": self.name, "min_value": self.minimum, "max_value": self.maximum}


def encode(features: list[Feature], values: pd.DataFrame) -> np.ndarray:
    return np.hstack([feature.encode(values[feature.name].to_numpy(float)) for feature in features], dtype=float)


def outside_range(features: list[Feature], values: pd.DataFrame) -> pd.DataFrame:
    """For each row and predictor, whether the value lies outside what the model was calibrated on."""
    flags = {feature.name: feature.is_outside(values[feature.name].to_numpy(float)) for feature in features}
    return pd.DataFrame(flags, index=values.index)


def implausible(features: list[Feature], values: pd.DataFrame) -> pd.DataFrame:
    """For each row and predictor, whether the value is so far outside that nothing should be predicted from it."""
    flags = {feature.name: feature.is_implausible(values[feature.name].to_numpy(float)) for feature in features}
    return pd.DataFrame(flags, index=values.index)


def flagged_names(flags: pd.DataFrame) -> pd.Series:
    """For each row, the names of its true columns joined by commas; missing if there are none."""
    marks = flags.to_numpy(bool)
    flagged = np.flatnonzero(marks.any(axis=1))
    codes = np.zeros(len(marks), int)
    found, patterns = pd.factorize(np.array([row.tobytes() for row in marks[flagged]], dtype=object))
    codes[flagged] = found + 1
    names = [None, *(", ".join(flags.columns[np.frombuffer(pattern, bool)]) for pattern in patterns)]
    return pd.Series(pd.array(names, dtype="str").take(codes), index=flags.index)
