"""LAI, FCOVER and FAPAR by the neural networks of SNAP's Biophysical Processor (Weiss and Baret).

The weights are not ours to ship, so they are read from the user's copy of SNAP's auxiliary data.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ingest.errors import InputError
from ingest.rasters.images.image import content_key

VARIABLES = ("lai", "fcover", "fapar")
INPUT_BANDS = ("b03", "b04", "b05", "b06", "b07", "b8a", "b11", "b12")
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
    """One hidden layer. `limits` is the tolerance, and the least and greatest value of the variable."""

    input_ranges: np.ndarray
    hidden_weights: np.ndarray
    hidden_biases: np.ndarray
    output_weights: np.ndarray
    output_bias: np.ndarray
    output_range: np.ndarray
    limits: np.ndarray

    @classmethod
    def load(cls, folder: Path) -> "Network":
        """From a variable's own folder, such as `3_0/S2A/LAI`."""
        try:
            network = cls(*(np.loadtxt(folder / f"{folder.name}_{part}", delimiter=",", ndmin=1) for part in _PARTS))
        except (OSError, ValueError) as error:
            raise InputError(f"SNAP's network cannot be read ({error}). Copy it again.", str(folder)) from None
        neurons = len(network.hidden_biases)
        expected = [(_INPUT_COUNT, 2), (neurons, _INPUT_COUNT), (neurons,), (neurons,), (1,), (2,), (3,)]
        if [array.shape for array in vars(network).values()] != expected:
            raise InputError("this is not SNAP's whole network for 20 m Sentinel-2 bands. Copy it again.", str(folder))
        return network

    @property
    def key(self) -> str:
        return content_key([array.tolist() for array in vars(self).values()])

    def __call__(self, inputs: Sequence[np.ndarray | float]) -> np.ndarray:
        """`inputs` are the reflectances of `INPUT_BANDS`, then `angle_inputs`."""
        scaled = [2 * (x - low) / (high - low) - 1 for x, (low, high) in zip(inputs, self.input_ranges, strict=True)]
        # Term by term: a matrix product would round differently from one batch of pixels to another.
        output = self.output_bias[0]
        for weights, bias, weight in zip(self.hidden_weights, self.hidden_biases, self.output_weights, strict=True):
            output = output + weight * np.tanh(sum((w * x for w, x in zip(weights, scaled, strict=True)), bias))
        low, high = self.output_range
        return np.clip((output + 1) / 2 * (high - low) + low, self.limits[1], self.limits[2])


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
