"""Choose a stratum's evidence. The rule looks at what was measured and when, and never at which figure is higher."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise

import numpy as np

from ml.change.evidence import CONTROLS, REMEASURED, SEPARATE, Evidence, Period, UnusableError
from ml.change.land import Cohort, Land, cohort_of
from ml.change.options import ClaimOptions
from ml.change.plots import Plots

KINDS = (REMEASURED, SEPARATE, CONTROLS)
"""From the strongest to the weakest."""


@dataclass(frozen=True)
class Check:
    """Periods that follow each other without a gap; none where nothing checks the stratum.

    `refusals` has the code and message of what could not be used, by kind of evidence, start and end.
    """

    cohort: Cohort
    periods: Sequence[Period] = ()
    refusals: dict[tuple[str, int, int], tuple[str, str]] = field(default_factory=dict)

    @property
    def evidence(self) -> str:
        """The weakest kind that it rests on."""
        return max((period.evidence for period in self.periods), key=KINDS.index, default="none")


def check_stratum(land: Land, plots: Plots, options: ClaimOptions) -> Check:
    """Take the longest period of the strongest kind, and lengthen it at either end with any further plots.

    Control areas serve only where no plots do.
    """
    years = land.years.tolist()
    surveyed = [year for year in plots.years if year in years]
    refusals: dict[tuple[str, int, int], tuple[str, str]] = {}

    def first_usable(options_in_turn: list[tuple[list[str], list[int]]]) -> Check | None:
        for kinds, chain in options_in_turn:
            cohort = cohort_of(land, chain, _largest_gain(plots, chain[0], chain[-1], options))
            if not cohort.counted_ha.any():
                continue
            evidence, periods = Evidence(land, plots, cohort, options), []
            for kind, (start, end) in zip(kinds, pairwise(chain), strict=True):
                try:
                    periods.append(getattr(evidence, kind)(start, end))
                except UnusableError as error:
                    refusals[kind, start, end] = error.args
                    break
            else:
                return Check(cohort, periods, refusals)
        return None

    check = first_usable([([kind], pair) for kind in (REMEASURED, SEPARATE) for pair in _longest_first(surveyed)])
    if not check:
        controlled = [([CONTROLS], pair) for pair in _longest_first(years) if land.is_control.any()]
        return first_usable(controlled) or Check(cohort_of(land, [years[0], years[-1]]), (), refusals)
    while True:
        kinds, chain = [period.evidence for period in check.periods], list(check.cohort.years)
        longer = []
        for kind in (REMEASURED, SEPARATE):
            longer += [([*kinds, kind], [*chain, year]) for year in reversed(surveyed) if year > chain[-1]]
            longer += [([kind, *kinds], [year, *chain]) for year in surveyed if year < chain[0]]
        if not (lengthened := first_usable(longer)):
            return check
        check = lengthened


def _longest_first(years: Sequence[int]) -> list[list[int]]:
    return sorted(map(list, combinations(years, 2)), key=lambda pair: (pair[0] - pair[1], -pair[1]))


def _largest_gain(plots: Plots, start: int, end: int, options: ClaimOptions) -> float:
    if start not in plots.years or end not in plots.years:
        return 0
    gain = plots.measured(end) - plots.measured(start)
    return float(np.max(gain, initial=0, where=gain <= options.max_growth_t_ha_yr * (end - start)))
