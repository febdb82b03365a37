"""Draw plot and stratum biomass without drawing each tree.

The errors that trees share are drawn once, as a factor on each class of alike trees. Given those, a plot's mean and
variance are sums over its classes, and the trees' own errors become one lognormal draw per plot with that mean and
variance. So the work grows with plots x classes, not with trees. Every factor has a mean of 1.
"""

from collections.abc import Callable
from functools import cache

import ibis
import numpy as np
import pandas as pd
from ibis import Table, _
from scipy import sparse

from ml.model.splits import generator
from ml.monte_carlo.errors import EQUATION_SHARED_SD, SHARED_BY, plant_errors

BLOCK_VALUES = 4_000_000
"""Size of the largest array of draws, which bounds the memory."""
_M2_PER_HA, _KG_PER_T = 10_000, 1000

Normals = Callable[[str], np.ndarray]


def simulate(
    plots: Table,
    plants: Table,
    *,
    draws: int,
    seed: int,
    height_error: float,
    equation_shared_error: float = EQUATION_SHARED_SD,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The errors of each plot and of each stratum's mean. `plants` holds only those that count.

    Each plant stands for its `trees_per_ha`. Without that column, it is one on its plot's `area_m2`.
    """
    if "trees_per_ha" not in plants.columns:
        sizes = plots.select("survey", "plot_id", trees_per_ha=_M2_PER_HA / _.area_m2)
        plants = plants.inner_join(sizes, ["survey", "plot_id"])
    # A plant's errors are not averaged over the plants that it stands for, since it alone was measured.
    plants = plants.mutate(agb_kg=_.agb_kg * _.trees_per_ha)
    numbered = plots.select("survey", "plot_id", "stratum", "agb_t_ha").mutate(
        plot=ibis.row_number().over(order_by=["survey", "plot_id"])
    )
    rows = numbered.order_by("plot").to_pandas()
    classes, kg, variance_kg2 = _class_sums(numbered, len(rows), plant_errors(plants, height_error))

    @cache
    def normals(name: str) -> np.ndarray:
        return generator(seed, name).standard_normal(draws, dtype=np.float32)

    by_stratum = rows.groupby(["survey", "stratum"], dropna=False)
    strata = by_stratum.agb_t_ha.agg(n_plots="count", agb_t_ha="mean", sampling_se_t_ha="sem").reset_index()
    stratum_of_plot, totals = by_stratum.ngroup().to_numpy(), np.zeros((len(strata), draws))
    rng, size, summaries = generator(seed, "own errors"), BLOCK_VALUES // draws, []
    for start in range(0, len(rows), size):
        block = slice(start, start + size)
        mean, variance = np.zeros((2, kg[block].shape[0], draws), np.float32)
        present = np.unique(kg[block].indices)
        for some in (present[first : first + size] for first in range(0, len(present), size)):
            factors = _shared_factors(classes.iloc[some], normals, equation_shared_error)
            mean += kg[block][:, some] @ factors
            variance += variance_kg2[block][:, some] @ factors**2
        log_variance = np.log1p(np.divide(variance, mean**2, out=np.zeros_like(mean), where=mean > 0))
        own = np.exp(np.sqrt(log_variance) * rng.standard_normal(mean.shape, dtype=np.float32) - log_variance / 2)
        t_ha = mean * own / _KG_PER_T
        summaries.append(_summary(t_ha))
        for stratum in np.unique(stratum_of_plot[block]):
            totals[stratum] += t_ha[stratum_of_plot[block] == stratum].sum(axis=0, dtype=float)

    plot_errors = rows.drop(columns="plot").join(pd.concat(summaries, ignore_index=True))
    return plot_errors, strata.join(_summary(totals / strata.n_plots.to_numpy()[:, None]))


def _class_sums(plots: Table, n_plots: int, plants: Table) -> tuple[pd.DataFrame, sparse.csr_array, sparse.csr_array]:
    """The classes, and the kg/ha and own variance of each plot (row) and class (column), summed in the database."""
    classes = plants.select(*SHARED_BY).distinct().mutate(kind=ibis.row_number().over(order_by=list(SHARED_BY)))
    sums = plants.group_by("survey", "plot_id", *SHARED_BY).aggregate(
        kg=_.agb_kg.sum().cast("float32"), variance=_.own_variance_kg2.sum().cast("float32")
    )
    cells = (
        sums.inner_join(plots, ["survey", "plot_id"])
        .inner_join(classes, list(SHARED_BY))
        .select("kg", "variance", plot=_.plot.cast("int32"), kind=_.kind.cast("int32"))
        .to_pandas()
    )
    names = classes.order_by("kind").to_pandas()
    place, shape = (cells["plot"].to_numpy(), cells["kind"].to_numpy()), (n_plots, len(names))
    return (
        names,
        sparse.csr_array((cells["kg"].to_numpy(np.float32), place), shape=shape),
        sparse.csr_array((cells["variance"].to_numpy(np.float32), place), shape=shape),
    )


def _shared_factors(classes: pd.DataFrame, normals: Normals, equation_sd: float) -> np.ndarray:
    """Classes x draws: one draw per species' density, one per equation, and one for the height curve."""
    density_sd, curve_sd = (classes[name].to_numpy(np.float32)[:, None] for name in ("density_sd", "height_curve_sd"))
    logs = density_sd * np.array([normals(f"density {name}") for name in classes.scientific_name])
    logs += equation_sd * np.array([normals(f"equation {name}") for name in classes.equation_id])
    logs += curve_sd * normals("height curve")
    logs -= (density_sd**2 + equation_sd**2 + curve_sd**2) / 2
    return np.exp(logs, out=logs)


def _summary(t_ha: np.ndarray) -> pd.DataFrame:
    lower, upper = np.quantile(t_ha, [0.05, 0.95], axis=1)
    return pd.DataFrame({"sd_t_ha": t_ha.std(axis=1, ddof=1), "lower_t_ha": lower, "upper_t_ha": upper}, dtype=float)
