"""A short run of the benchmark. Its limits allow for few worlds; docs/methods/checked-change.md has the long run."""

from tests.benchmarks.bench_claims import scenario_summary
from tests.paths import needs_shared

pytestmark = needs_shared
MOST_PERCENT = 12
"""Of 80 worlds, a true rate of 5% stays below this 99 times in 100."""


def test_uneven_drift_is_seldom_claimed():
    found = scenario_summary("wet, uneven", 80)
    assert found["claim>truth %"] <= MOST_PERCENT
    assert found["claim"] < 0.03 * found["PU008 net"]


def test_most_growth_is_claimed_in_a_dry_year():
    found = scenario_summary("grow, dry", 80)
    assert found["PU008 net"] < 0
    assert found["claim/truth %"] >= 65
    assert found["claim>truth %"] <= MOST_PERCENT
    assert 84 <= found["covered %"] <= 96


def test_a_pt006_sample_is_not_carried_away_by_its_rare_categories():
    found = scenario_summary("grow, wet, PT006", 30)
    assert 0.9 < found["estimate"] / found["truth"] < 1.1
    assert found["covered %"] >= 80
