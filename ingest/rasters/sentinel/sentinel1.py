"""A calibrated, terrain-corrected Sentinel-1 scene as the radar predictors of aOCP Table 5, and RVI."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache

import numpy as np

from ingest.rasters.images.image import Image, content_key
from ingest.rasters.images.selection import Selection
from ingest.rasters.quantities import BACKSCATTER_DB
from ingest.rasters.sentinel.speckle import REACH, refined_lee


def decibels(power: np.ndarray) -> np.ndarray:
    return 10 * np.log10(power)


# The polarisations of each layer, and its formula in terms of their linear power.
FORMULAS: dict[str, tuple[tuple[str, ...], Callable[..., np.ndarray]]] = {
    "vv": (("vv",), decibels),
    "vh": (("vh",), decibels),
    "vh_minus_vv": (("vh", "vv"), lambda vh, vv: decibels(vh) - decibels(vv)),
    "vh_plus_vv": (("vh", "vv"), lambda vh, vv: decibels(vh) + decibels(vv)),
    "rvi": (("vh", "vv"), lambda vh, vv: 4 * vh / (vv + vh)),
}
OUTPUTS = tuple(FORMULAS)


class Sentinel1(Image):
    """Bands are numbered as in `OUTPUTS`. `unit` is that of the files: db, linear or amplitude."""

    def __init__(self, files: Mapping[str, Image], unit: str, speckle_filter: bool) -> None:
        self._files, self._unit, self._speckle_filter = files, unit, speckle_filter
        first = next(iter(files.values()))
        self.grid, self.tile_shape, self.block_shape = first.grid, first.tile_shape, first.block_shape
        self.key = content_key([(band, file.key) for band, file in files.items()], unit, speckle_filter)

    @property
    def outputs(self) -> dict[str, int]:
        """The layers that its files allow, with their band numbers."""
        return {name: OUTPUTS.index(name) for name, (needs, _) in FORMULAS.items() if set(needs) <= set(self._files)}

    def read(self, pixels: Selection, bands: Sequence[int]) -> Iterator[np.ndarray]:
        power = cache(lambda polarisation: self._power(self._files[polarisation], pixels))
        for number in bands:
            polarisations, formula = FORMULAS[OUTPUTS[number]]
            yield formula(*map(power, polarisations))

    def _power(self, file: Image, pixels: Selection) -> np.ndarray:
        stored = file.surroundings(pixels, 0, REACH) if self._speckle_filter else next(file.sample(pixels, [0]))
        with np.errstate(over="ignore"):
            power = 10 ** (stored / 10) if self._unit == "db" else stored
        if self._unit == "amplitude":
            power *= np.abs(power)
        power[(power < 10 ** (BACKSCATTER_DB.least / 10)) | (power > 10 ** (BACKSCATTER_DB.greatest / 10))] = np.nan
        if not self._speckle_filter:
            return power
        window = pixels.window
        return refined_lee(power, pixels.rows - window.row_off + REACH, pixels.columns - window.col_off + REACH)
