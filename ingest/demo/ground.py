"""The invented piece of the Andean foothills that the demo lies on, in UTM metres."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

CRS = "EPSG:32718"
PIXEL_M = 10
WEST_M, NORTH_M = 300_000, 9_290_000
YEARS = (2022, 2023, 2024)
SURVEY_YEAR, REVISIT_YEAR = 2023, 2024
WET_YEAR = REVISIT_YEAR
HIGHLAND, LOWLAND = "montane_coffee", "lowland_cocoa"


@dataclass(frozen=True)
class Ground:
    """A grid of 10 m pixels. The western half is highland and the eastern half lowland."""

    rows: int
    columns: int

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    def pixel_of(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Row and column under each (x, y)."""
        return ((NORTH_M - points[..., 1]) // PIXEL_M).astype(int), ((points[..., 0] - WEST_M) // PIXEL_M).astype(int)

    def patches(self, rng: np.random.Generator, size_m: float) -> np.ndarray:
        """Smooth noise with mean 0 and SD 1, in patches about `size_m` across."""
        step = size_m / PIXEL_M
        knots = rng.normal(size=(math.ceil(self.rows / step) + 3, math.ceil(self.columns / step) + 3))
        noise = ndimage.affine_transform(knots, np.full(2, 1 / step), offset=1, output_shape=self.shape, order=2)
        return (noise - noise.mean()) / noise.std()

    def elevation_m(self, rng: np.random.Generator) -> np.ndarray:
        eastward = np.linspace(0, 1, self.columns)
        escarpment = 450 + 750 / (1 + np.exp((eastward - 0.5) * 12))
        return escarpment + (70 - 45 * eastward) * self.patches(rng, 900) + 8 * self.patches(rng, 200)


def coarsen(values: np.ndarray, factor: int) -> np.ndarray:
    """Means of `factor` x `factor` pixels; the last row and column are repeated to fill the edge."""
    padded = np.pad(values, [(0, -size % factor) for size in values.shape], mode="edge")
    return padded.reshape(padded.shape[0] // factor, factor, -1, factor).mean(axis=(1, 3))
