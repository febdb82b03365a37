"""A Sentinel-2 Level-2A scene as the optical predictors of aOCP Table 5."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cache

import numpy as np

from ingest.rasters.images.image import Image, content_key
from ingest.rasters.images.selection import Selection
from ingest.rasters.quantities import REFLECTANCE
from ingest.rasters.sentinel.biophysical import FLAG_LAYERS, INPUT_BANDS, VARIABLES, Network

BANDS = ("b02", "b03", "b04", "b05", "b06", "b07", "b08", "b8a", "b11", "b12")
# The bands of each index, and its numerator and denominator in terms of them.
INDICES: dict[str, tuple[tuple[str, ...], Callable[..., tuple[np.ndarray, np.ndarray]]]] = {
    "ndvi": (("b08", "b04"), lambda b08, b04: (b08 - b04, b08 + b04)),
    "ndvire": (("b06", "b04"), lambda b06, b04: (b06 - b04, b06 + b04)),
    "stvi1": (("b11", "b04", "b08"), lambda b11, b04, b08: (b11 * b04, b08)),
    "stvi2": (("b08", "b04", "b12"), lambda b08, b04, b12: (b08, b04 * b12)),
    "stvi3": (("b08", "b04", "b11"), lambda b08, b04, b11: (b08, b04 * b11)),
}
OUTPUTS = (*BANDS, *INDICES, *VARIABLES, *FLAG_LAYERS)
NODATA_AND_SATURATED = (0, 65535)

SCL_CLOUD = (8, 9, 10)  # medium probability, high probability, thin cirrus
SCL_UNUSABLE = (0, 1, 3, 11, *SCL_CLOUD)  # no data, defective, cloud shadow, snow


class Sentinel2(Image):
    """Bands are numbered as in `OUTPUTS`, on the grid of the finest file. `files` give stored numbers."""

    def __init__(
        self,
        files: Mapping[str, Image],
        offsets: Mapping[str, float],
        quantification: float,
        classification: Image | None = None,
        mask: Image | None = None,
        networks: Mapping[str, Network] | None = None,
        angles: Sequence[float] = (),
    ) -> None:
        self._files, self._offsets, self._quantification = files, offsets, quantification
        self._classification, self._mask, self._networks, self._angles = classification, mask, networks or {}, angles
        finest = min(files.values(), key=lambda file: file.grid.pixel_area_m2)
        self.grid, self.tile_shape, self.block_shape = finest.grid, finest.tile_shape, finest.block_shape
        self.key = content_key(
            [(band, file.key, offsets[band]) for band, file in files.items()],
            [image and image.key for image in (classification, mask)],
            [network.key for network in self._networks.values()],
            quantification,
            angles,
        )

    @property
    def outputs(self) -> dict[str, int]:
        """The layers that its files allow, with their band numbers."""
        needs = {band: (band,) for band in BANDS} | {name: bands for name, (bands, _) in INDICES.items()}
        needs |= dict.fromkeys(self._networks, INPUT_BANDS)
        needs |= {flags: INPUT_BANDS for flags, variable in FLAG_LAYERS.items() if variable in self._networks}
        return {name: OUTPUTS.index(name) for name, bands in needs.items() if set(bands) <= set(self._files)}

    def read(self, pixels: Selection, bands: Sequence[int]) -> Iterator[np.ndarray]:
        is_hidden = self._hidden(pixels)

        @cache
        def reflectance(band: str) -> np.ndarray:
            [values] = self._files[band].sample(pixels, [0])
            values += self._offsets[band]
            values /= self._quantification
            np.putmask(values, is_hidden | (values < REFLECTANCE.least) | (values > REFLECTANCE.greatest), np.nan)
            return values

        @cache
        def retrieved(variable: str) -> tuple[np.ndarray, np.ndarray]:
            return self._networks[variable].with_flags([*map(reflectance, INPUT_BANDS), *self._angles])

        for name in (OUTPUTS[number] for number in bands):
            if name in INDICES:
                inputs, formula = INDICES[name]
                numerator, denominator = formula(*map(reflectance, inputs))
                yield np.divide(numerator, denominator, out=np.full(len(pixels), np.nan), where=denominator != 0)
            elif name in VARIABLES:
                yield retrieved(name)[0].copy()
            elif name in FLAG_LAYERS:
                yield retrieved(FLAG_LAYERS[name])[1].copy()
            else:
                yield reflectance(name).copy()

    def _hidden(self, pixels: Selection) -> np.ndarray:
        is_hidden = np.zeros(len(pixels), bool)
        if self._classification:
            [classes] = self._classification.sample(pixels, [0])
            is_hidden |= np.isin(classes, SCL_UNUSABLE) | np.isnan(classes)
        if self._mask:
            [flags] = self._mask.sample(pixels, [0])
            is_hidden |= flags != 0  # also where the mask has no data, since nothing says that it is clear
        return is_hidden
