"""Farms whose predictions stand out from their stratum's: felled ones, and those that jump."""

import numpy as np

FELLING_SDS, LEAST_FELLING_T_HA = 3, 5
JUMP_SDS, LEAST_JUMP_T_HA = 5, 10
_SD_PER_MAD = 1.4826


def felled(agb_t_ha: np.ndarray, most_t_ha: float = np.inf) -> np.ndarray:
    """Each felled farm's change from its first prediction to its last, at most 0; NaN for the other farms.

    A farm is felled when its last prediction is under half of what an earlier one would have become, and the fall
    stands out from the drift and noise of the farms that kept their trees.
    `agb_t_ha` has a column per year, and is capped at `most_t_ha`.
    """
    is_known = ~np.isnan(agb_t_ha)
    rows = np.arange(len(agb_t_ha))
    last = agb_t_ha.shape[1] - 1 - is_known[:, ::-1].argmax(axis=1)
    is_felled = np.zeros(len(agb_t_ha), bool)
    for end in np.unique(last[is_known.any(axis=1)]):
        after = agb_t_ha[:, end]
        # A fall from a figure that no plot supports to an ordinary one is a slip in the first of them.
        is_bare = after < np.nanmedian(after) / 2
        for before in agb_t_ha[:, :end].T:
            change = after - before
            drift, noise = _centre_and_sd(change[after >= before / 2])
            is_halved = after < (before + max(drift, 0)) / 2
            stands_out = change < min(drift - FELLING_SDS * noise, -LEAST_FELLING_T_HA)
            is_felled |= (last == end) & is_halved & stands_out & (is_bare | (before < most_t_ha))
    change = agb_t_ha[rows, last] - agb_t_ha[rows, is_known.argmax(axis=1)]
    return np.where(is_felled, np.minimum(change, 0), np.nan)


def jumped(change_t_ha: np.ndarray, largest_gain_t_ha: float) -> np.ndarray:
    """Whether a farm outgrows the typical one by more than noise explains, and than any plot was seen to gain."""
    drift, noise = _centre_and_sd(change_t_ha)
    return change_t_ha - drift > max(JUMP_SDS * noise, LEAST_JUMP_T_HA, largest_gain_t_ha)


def _centre_and_sd(values: np.ndarray) -> tuple[float, float]:
    known = values[~np.isnan(values)]
    if not len(known):
        return 0, 0
    centre = float(np.median(known))
    return centre, _SD_PER_MAD * float(np.median(np.abs(known - centre)))
