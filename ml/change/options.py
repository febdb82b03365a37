"""What the caller may choose about a claim; see `[claims]` in the settings."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class ClaimOptions:
    seed: int = 1
    allow_unchecked: bool = False
    min_plots: int = 10
    max_growth_t_ha_yr: float = 30
    revisits: Sequence[int] = (20, 40, 80)
