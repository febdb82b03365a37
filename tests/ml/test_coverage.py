"""90% intervals must hold the truth 87-93% of the time. docs/methods/uncertainty.md has the longer runs."""

import pytest

from tests.benchmarks.bench_coverage import farm_coverage, vt0005_coverage


@pytest.mark.parametrize(("form", "units"), [("linear", 20), ("power", None)])
def test_strata_and_the_whole_area_under_a_shared_model(form, units):
    coverage = vt0005_coverage(form, units, runs=600)
    assert 0.87 <= coverage["stratum"] <= 0.93
    assert 0.87 <= coverage["whole area"] <= 0.93
    assert coverage["model errors as if independent"] < coverage["whole area"]
    assert coverage["printed Eq 18"] < 0.7


def test_farms():
    coverage = farm_coverage(60, ["linear"], runs=80)
    assert 0.87 <= coverage["farm"] <= 0.93
    assert coverage["u as a farm's interval"] < 0.5
