"""LAI, FCOVER and FAPAR by the neural networks of SNAP's Biophysical Processor (Weiss and Baret).

The weights are not ours to ship, so they are read from the user's copy of SNAP's auxiliary data.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path

import numpy as np

from ingest.errors import InputError
from ingest.rasters.images.image import content_key

VARIABLES = ("lai", "fcover", "fapar")
INPUT_BANDS = ("b03", "b04", "b05", "b06", "b07", "b8a", "b11", "b12")
FLAG_LAYERS = {f"{variable}_flags": variable for variable in VARIABLES}
# SNAP's quality indicator: the bits of its flag bands, from the lowest.
INPUT_OUT_OF_RANGE, SET_TO_LEAST, SET_TO_GREATEST, TOO_LOW, TOO_HIGH = 1, 2, 4, 8, 16
_OUTPUT_FLAGS = {
    SET_TO_LEAST: "output set to its least",
    SET_TO_GREATEST: "output set to its greatest",
    TOO_LOW: "output too low",
    TOO_HIGH: "output too high",
}
FLAG_LABELS = {0: "no flag", INPUT_OUT_OF_RANGE: "input out of range", **_OUTPUT_FLAGS} | {
    INPUT_OUT_OF_RANGE + flag: f"input out of range, {label}" for flag, label in _OUTPUT_FLAGS.items()
}
_DOMAIN_PARTS = ("DefinitionDomain_MinMax", "DefinitionDomain_Grid")
_CELLS_PER_BAND = 10
_INPUT_COUNT = len(INPUT_BANDS) + 3
_PARTS = (
    "Normalisation",
    "Weights_Layer1_Neurons",
    "Weights_Layer1_Bias",
    "Weights_Layer2_Neurons",
    "Weights_Layer2_Bias",
    "Denormalisation",
    "ExtremeCases",
)


@dataclass(frozen=True)
class Network:
    """One hidden layer. `limits` is the tolerance, and the least and greatest value of the variable.

    The reflectances that it was trained on lie within `domain_bounds`, and in the `domain_cells` of a grid over those.
    SNAP has either for some networks only.
    """

    input_ranges: np.ndarray
    hidden_weights: np.ndarray
    hidden_biases: np.ndarray
    output_weights: np.ndarray
    output_bias: np.ndarray
    output_range: np.ndarray
    limits: np.ndarray
    domain_bounds: np.ndarray = field(default_factory=lambda: np.empty((0, len(INPUT_BANDS))))
    domain_cells: np.ndarray = field(default_factory=lambda: np.empty((0, len(INPUT_BANDS))))

    @classmethod
    def load(cls, folder: Path) -> "Network":
        """From a variable's own folder, such as `3_0/S2A/LAI`."""
        try:
            parts = [np.loadtxt(folder / f"{folder.name}_{part}", delimiter=",", ndmin=1) for part in _PARTS]
            domain = takewhile(Path.is_file, (folder / f"{folder.name}_{part}" for part in _DOMAIN_PARTS))
            network = cls(*parts, *(np.loadtxt(path, delimiter=",", ndmin=2) for path in domain))
        except (OSError, ValueError) as error:
            raise InputError(f"SNAP's network cannot be read ({error}). Copy it again.", str(folder)) from None
        neurons = len(network.hidden_biases)
        expected = [(_INPUT_COUNT, 2), (neurons, _INPUT_COUNT), (neurons,), (neurons,), (1,), (2,), (3,)]
        bands = len(INPUT_BANDS)
        expected += [(2 if len(network.domain_bounds) else 0, bands), (len(network.domain_cells), bands)]
        if [array.shape for array in vars(network).values()] != expected:
            raise InputError("this is not SNAP's whole network for 20 m Sentinel-2 bands. Copy it again.", str(folder))
        return network

    @property
    def key(self) -> str:
        return content_key([array.tobytes() for array in vars(self).values()])

    def __call__(self, inputs: Sequence[np.ndarray | float]) -> np.ndarray:
        """`inputs` are the reflectances of `INPUT_BANDS`, then `angle_inputs`. The result is clipped to its range."""
        return np.clip(self._output(inputs), self.limits[1], self.limits[2])

    def with_flags(self, inputs: Sequence[np.ndarray | float]) -> tuple[np.ndarray, np.ndarray]:
        """The variable, with no data where it is too low or too high, and SNAP's flags."""
        output, (tolerance, least, greatest) = self._output(inputs), self.limits
        flags = np.select(
            [output < least - abs(tolerance), output < least, output > greatest + abs(tolerance), output > greatest],
            [TOO_LOW, SET_TO_LEAST, TOO_HIGH, SET_TO_GREATEST],
        )
        values = np.where(flags >= TOO_LOW, np.nan, np.clip(output, least, greatest))
        return values, np.where(np.isnan(output), np.nan, flags + INPUT_OUT_OF_RANGE * self._is_outside(inputs))

    def _is_outside(self, inputs: Sequence[np.ndarray | float]) -> np.ndarray:
        is_outside, cell = np.zeros(np.shape(inputs[0]), bool), np.zeros(np.shape(inputs[0]))
        if not len(self.domain_bounds):
            return is_outside
        # A cell is numbered by its place along each band, counted from 1, as the digits of one number.
        digits = (_CELLS_PER_BAND + 2.0) ** np.arange(len(INPUT_BANDS))
        for values, (low, high), digit in zip(inputs, self.domain_bounds.T, digits, strict=False):
            is_outside |= (values < low) | (values > high)
            cell += digit * np.floor(_CELLS_PER_BAND * (values - low) / (high - low) + 1)
        return is_outside | ~np.isin(cell, self.domain_cells @ digits) if len(self.domain_cells) else is_outside

    def _output(self, inputs: Sequence[np.ndarray | float]) -> np.ndarray:
        scaled = [2 * (x - low) / (high - low) - 1 for x, (low, high) in zip(inputs, self.input_ranges, strict=True)]
        # Term by term: a matrix product would round differently from one batch of pixels to another.
        output = self.output_bias[0]
        for weights, bias, weight in zip(self.hidden_weights, self.hidden_biases, self.output_weights, strict=True):
            output = output + weight * np.tanh(sum((w * x for w, x in zip(weights, scaled, strict=True)), bias))
        low, high = self.output_range
        return (output + 1) / 2 * (high - low) + low


def angle_inputs(view_zenith: float, sun_zenith: float, sun_azimuth: float, view_azimuth: float) -> list[float]:
    return [math.cos(math.radians(angle)) for angle in (view_zenith, sun_zenith, sun_azimuth - view_azimuth)]


def load_networks(auxdata: Path, platform: str | None) -> dict[str, Network]:
    """The newest networks for this satellite. S2A's serve for one that has none of its own, or is not named."""
    folders = sorted((lai.parent for lai in auxdata.rglob("LAI") if lai.is_dir()), reverse=True)
    shared = [folder for folder in folders if not folder.name.startswith(("S2", "LANDSAT"))]
    for candidates in ([f for f in folders if f.name == platform], [f for f in folders if f.name == "S2A"], shared):
        if candidates:
            return {variable: Network.load(candidates[0] / variable.upper()) for variable in VARIABLES}
    raise InputError(
        f"it holds no networks for {platform or 'S2A'}. Set [extraction] snap_auxdata to SNAP's biophysical auxdata "
        "folder, which has folders named LAI, FCOVER and FAPAR within it.",
        str(auxdata),
    )
