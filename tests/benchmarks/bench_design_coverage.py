"""How well PT006's design covers the demo's true biomass, beside simple random sampling, over many seeds.

python -m tests.benchmarks.bench_design_coverage [--quick]

The landscape stays the same. Only the seed of the selection changes.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from dagster_project.cli.demo import generate_demo
from dagster_project.project.sampling import design_sample
from ingest.inputs import read_inputs
from ingest.settings.load import load_settings
from ml.design.selection import select

SAMPLE_SIZES = (15, 30, 60)
RANDOM_SAMPLES = 5_000


def scores(population, sample):
    tenths = np.linspace(population.min(), population.max(), 11)
    return {
        "range spanned %": 100 * np.ptp(sample) / np.ptp(population),
        "tenths hit": np.count_nonzero(np.histogram(sample, tenths)[0]),
        "outside range %": 100 * np.mean((population < sample.min()) | (population > sample.max())),
        "error of mean t/ha": sample.mean() - population.mean(),
    }


def true_biomass(folder, design, year):
    """Each candidate's true t/ha in that year."""
    truth = pd.read_csv(folder / "truth" / "farm_biomass.csv", dtype={"area_id": str}).query(f"year == {year}")
    totals = design.members.merge(truth[["area_id", "agb_t"]]).groupby("candidate_id")[["agb_t", "area_ha"]].sum()
    return design.candidates["candidate_id"].map(totals["agb_t"] / totals["area_ha"])


def compare(folder, seeds):
    settings = load_settings(folder)
    areas = read_inputs(folder, settings).tables["areas"].to_pandas()
    rng = np.random.default_rng(1)
    for size in SAMPLE_SIZES:
        for method, layers in (("PT006", settings.sampling.layers), ("PT006, NDVI alone", ["ndvi"])):
            sampling = settings.sampling.model_copy(update={"plots_per_stratum": size, "layers": layers})
            design = design_sample(folder, settings.model_copy(update={"sampling": sampling}), areas)
            agb_t_ha = true_biomass(folder, design, sampling.survey_year)
            for stratum, own in design.candidates.groupby("stratum"):
                population = agb_t_ha[own.index].to_numpy()
                own = own.drop(columns=["is_selected", "reserve_rank"])
                samples = {method: [select(own, size, 0, seed, stratum)["is_selected"] for seed in range(seeds)]}
                if method == "PT006":
                    samples["random"] = [rng.choice(len(own), size, replace=False) for _ in range(RANDOM_SAMPLES)]
                for name, picks in samples.items():
                    keys = {"stratum": f"{stratum} ({len(own)})", "plots": size, "method": name}
                    yield from (keys | scores(population, population[np.asarray(pick)]) for pick in picks)


def main(seeds):
    with tempfile.TemporaryDirectory() as scratch:
        generate_demo(Path(scratch) / "demo")
        results = pd.DataFrame(compare(Path(scratch) / "demo", seeds)).groupby(["stratum", "plots", "method"])
    print(f"Mean (standard error) over {seeds} seeds of the design and {RANDOM_SAMPLES} random samples")
    print((results.mean().map("{:.1f}".format) + results.sem().map(" ({:.2f})".format)).to_string())


if __name__ == "__main__":
    main(20 if "--quick" in sys.argv else 200)
