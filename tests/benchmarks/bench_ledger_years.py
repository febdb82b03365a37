"""Twenty years of claims in synthetic programmes whose true carbon is known.

python -m tests.benchmarks.bench_ledger_years [--quick]

The imagery drifts, farms are felled, join, leave, are deleted and get new ids, and every second year 60 plots are
remeasured, the model is refitted and a claim is made. The check and the ledger are the product's, without a pipeline.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from ml.change.claim import claim_stratum, claim_tables
from ml.change.land import Land
from ml.change.options import ClaimOptions
from ml.change.plots import Plots
from ml.pu008.benefits import Accounting, net_of_changes
from ml.pu008.uncertainty import Z_90
from tests.ledgers import Ledger, strip

FIRST_YEAR, YEARS, FARMS, JOINERS, PLOTS, VALIDATION_PLOTS = 2020, 20, 300, 100, 60, 20
FELLED_A_YEAR, LEAVING_A_YEAR, RENAMED_A_YEAR = 0.005, 0.01, 0.005
ACCOUNTING = Accounting(buffer_fraction=0.2)
WORLDS, NEVER = 30, 10_000


class World:
    """Arrays of farms by years, counted from 0. Farms grow about 2 t/ha a year, and a felling leaves 5%."""

    def __init__(self, seed):
        rng, count, years = np.random.default_rng(seed), FARMS + JOINERS, np.arange(YEARS + 1)
        self.rng, self.area_ha = rng, np.clip(rng.lognormal(np.log(1.5), 0.5, count), 0.3, 8).round(3)
        self.joins = np.concatenate([np.zeros(FARMS, int), rng.integers(1, YEARS, JOINERS)])
        self.felled, self.leaves, self.renamed = (
            self.joins + rng.geometric(rate, count) for rate in (FELLED_A_YEAR, LEAVING_A_YEAR, RENAMED_A_YEAR)
        )
        self.felled[self.felled >= self.leaves] = NEVER
        # Half of the felled farms and of the leavers are deleted from the list, within four years.
        deleted = np.minimum(self.felled, self.leaves) + rng.integers(0, 5, count)
        self.deleted = np.where(rng.random(count) < 0.5, deleted, NEVER)
        grown = rng.gamma(4, 10, (count, 1)) + rng.gamma(4, 0.5, (count, 1)) * years
        standing = grown[np.arange(count), np.minimum(self.felled, YEARS)][:, None]
        self.agb = np.where(years >= self.felled[:, None], grown - 0.95 * standing, grown)
        drift = rng.normal(0, 0.02, len(years)) + rng.normal(0, 0.005, len(years)).cumsum()
        error = drift + rng.normal(0, 0.04, (count, 1)) + rng.normal(0, 0.02, self.agb.shape)
        on_plots = self.agb[:PLOTS] * rng.lognormal(-0.005, 0.1, (PLOTS, 1))
        self.ndvi, self.plot_ndvi = _image(self.agb) + error, _image(on_plots) + error[:PLOTS]
        self.measured = on_plots * rng.normal(1, 0.03, on_plots.shape)

    def true_tco2e(self, year):
        """The change since joining of the farms that take part, and the loss on every felled farm."""
        rows, last = np.arange(len(self.agb)), np.minimum(year, np.minimum(self.leaves, self.deleted))
        change = self.agb[rows, last] - self.agb[rows, self.joins]
        takes_part = np.minimum(self.leaves, self.deleted) > year
        counted = np.where(takes_part, change, np.minimum(change, 0) * (self.felled <= year))
        return (counted * (self.joins <= year)) @ self.area_ha * ACCOUNTING.tco2e_per_t

    def area_claims(self, year):
        """Refit on the surveys so far, predict every year, and check the change."""
        rows = np.flatnonzero((self.joins <= year) & (self.deleted > year))
        ids = np.array([f"{'R' if renamed <= year else 'F'}{row}" for row, renamed in enumerate(self.renamed)])
        is_surveyed = (np.arange(YEARS + 1) % 2 == 0) & (np.arange(YEARS + 1) <= year)
        plot, at = np.nonzero(
            is_surveyed & (np.arange(YEARS + 1) < np.minimum(self.leaves, self.deleted)[:PLOTS, None])
        )
        measured, ndvi, fits = self.measured[plot, at], self.plot_ndvi[plot, at], plot >= VALIDATION_PLOTS
        line = np.polyfit(ndvi[fits], measured[fits], 1)
        predicted = np.polyval(line, ndvi).clip(0)
        residuals = (measured - predicted)[~fits]
        u = Z_90 * residuals.std(ddof=1) / np.sqrt(VALIDATION_PLOTS) / measured[~fits].mean()
        agb = np.polyval(line, self.ndvi[rows, : year + 1]).clip(0)
        net = net_of_changes(agb[:, :-1], np.diff(agb), 1, u, ACCOUNTING) * self.area_ha[rows, None]
        farms = pd.DataFrame(
            {"area_id": ids[rows], "farmer_id": ids[rows], "area_ha": self.area_ha[rows], "shared_ha": 0.0}
            | {"enrolled": FIRST_YEAR + self.joins[rows], "is_control": False, "has_shape": True}
            | {"left": np.where(self.leaves[rows] <= year, FIRST_YEAR + self.leaves[rows], np.nan)}
            | {"category": np.nan, "candidate_ha": self.area_ha[rows]}
        )
        described = u, np.sqrt(np.mean(residuals**2)), VALIDATION_PLOTS, measured.max()
        land = Land("s", farms, FIRST_YEAR + np.arange(year + 1), agb, np.insert(net, 0, 0, axis=1), *described)
        visits = pd.DataFrame(
            {"plot_id": plot.astype(str), "year": FIRST_YEAR + at, "area_id": ids[plot], "measured_t_ha": measured}
            | {"predicted_t_ha": predicted, "day": np.nan, "is_located": False}
        )
        claim = claim_stratum(land, Plots.of(visits, land), ACCOUNTING, ClaimOptions())
        return claim_tables(claim, 1)["area_claims"].assign(
            shared_ha=0.0,
            first_t_ha=None,
            geometry=[strip(row, row + 1) for row in rows],
            enrolled_on=[f"{FIRST_YEAR + joins}-01-01" for joins in self.joins[rows]],
        )


def _image(agb_t_ha):
    return 0.85 - 0.5 * np.exp(-agb_t_ha / 100)


def simulate(seed, years=YEARS):
    """A row for each claim. The sums are read back from the ledger's files, and the truth is less the buffer."""
    world, rows, kept = World(seed), [], 1 - ACCOUNTING.buffer_fraction
    with tempfile.TemporaryDirectory() as folder:
        ledger = Ledger(Path(folder))
        for year in range(2, years + 1, 2):
            farms = world.area_claims(year)
            plan = ledger.claim(farms, year=FIRST_YEAR + year, buffer=1 / kept - 1, model=year)
            [(balance, credits, paid)] = ledger.rows(
                "select coalesce(sum(tco2e), 0), coalesce(sum(tco2e) filter (kind = 'credit'), 0), "
                "(select coalesce(sum(payable_tco2e), 0) from past_payables) from past_entries"
            )
            figures = {"balance": balance, "credits": credits, "paid": paid, "claimable": plan.claimable_tco2e}
            rows.append({"seed": seed, "year": year, "truth": max(kept * world.true_tco2e(year), 0), **figures})
    return pd.DataFrame(rows)


def report(claims):
    last = claims[claims.year == YEARS]
    print(f"{claims.seed.nunique()} programmes, {len(claims)} claims")
    print(f"Ledger above the claimable total: {(claims.balance > claims.claimable).sum()} claims")
    print(f"{'':<36}{'above the truth':>16}{'by, on average':>16}{'of the truth in year 20':>25}")
    labels = {
        "balance": "Ledger's balance",
        "claimable": "Claimable total, with no ledger",
        "paid": "Tonnes paid for",
        "credits": "Credits, were none reversed",
    }
    for column, label in labels.items():
        over = claims[claims[column] > claims.truth]
        excess = (over[column] - over.truth).sum() / max(over.truth.sum(), 1)
        print(
            f"{label:<36}{len(over) / len(claims):>16.1%}{excess:>16.1%}{last[column].sum() / last.truth.sum():>25.1%}"
        )
    assert (claims.balance <= claims.claimable).all()


if __name__ == "__main__":
    report(pd.concat(map(simulate, range(2 if "--quick" in sys.argv else WORLDS)), ignore_index=True))
