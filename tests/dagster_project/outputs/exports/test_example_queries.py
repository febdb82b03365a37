import re
from pathlib import Path

import pytest

PAGE = (Path(__file__).parents[4] / "docs" / "tasks" / "bi.md").read_text(encoding="utf-8")
QUERIES = dict(re.findall(r"^(.+):\n\n```sql\n((?s:.+?))```", PAGE, re.MULTILINE))


def test_no_query_on_the_page_is_missed():
    assert len(QUERIES) == PAGE.count("```sql") > 0


@pytest.mark.parametrize("title", QUERIES)
def test_each_query_finds_rows_in_the_demo(demo, title):
    assert demo.rows(QUERIES[title])


def test_the_queries_agree_with_the_published_totals(demo):
    def total(title, column):
        return sum(row[column] for row in demo.rows(QUERIES[title]))

    net_tco2e = pytest.approx(demo.value("select net_tco2e from marts.programme_totals where level = 'programme'"))
    assert total("From gross to net, by stratum", "net_tco2e") == net_tco2e
    claimable_tco2e = pytest.approx(demo.value("select claimable_tco2e from marts.programme_claim"))
    assert total("Claimable carbon by stratum", "claimable_tco2e") == claimable_tco2e
    agb_t = pytest.approx(demo.value("select sum(agb_kg) / 1000 from marts.plots"))
    assert total("Measured biomass by species, in accepted subplots only", "agb_t") == agb_t
