import base64
import re
import shutil
from html.parser import HTMLParser
from xml.etree import ElementTree

import duckdb
import pytest

from dagster_project.outputs.report import write_report
from tests.browser import chromium, needs_chromium
from tests.dagster_project.outputs.claimed import claimed
from tests.warehouses import make_warehouse

ODD_TEXT = "<script>x()</script>\"'><img src=x onerror=x()> & $\\frac{ {{7*7}} 林\x07"
TAGS = {"html", "head", "meta", "title", "style", "body", "header", "main", "section", "footer", "nav", "div", "span"}
TAGS |= {"h1", "h2", "h3", "p", "a", "strong", "ul", "ol", "li", "figure", "figcaption", "img"}
TAGS |= {"table", "thead", "tbody", "tr", "th", "td", "details", "summary", "label", "input", "code"}


class Report(HTMLParser):
    """The text of each section, and every tag and address."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.addresses, self.attributes, self.sections, self._open = set(), [], set(), {"": ""}, ""
        self.feed(path.read_text(encoding="utf-8"))
        self.sections = {name: " ".join(text.split()) for name, text in self.sections.items()}
        self.charts = [base64.b64decode(url.partition(",")[2]) for url in self.addresses if url.startswith("data:")]

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes |= dict(attrs).keys()
        self.addresses += [value for name, value in attrs if name in ("src", "href")]
        if tag == "section":
            self._open = dict(attrs)["id"]

    def handle_data(self, data):
        self.sections[self._open] = self.sections.get(self._open, "") + f" {data}"


@pytest.fixture
def report_of(tmp_path):
    def write(warehouse=None, **contents):
        write_report(warehouse or make_warehouse(tmp_path / "warehouse.duckdb", **contents), tmp_path / "report.html")
        return Report(tmp_path / "report.html")

    return write


def test_the_first_screen_goes_from_gross_to_claimable(report_of):
    report = report_of(**claimed())

    overview = report.sections["overview"]
    assert overview.startswith(
        "Claimable 400 tCO2e 2023 to 2024, checked by 30 remeasured plots Net carbon benefit PU008 1,000 tCO2e"
    )
    assert (
        "Gross benefit 1,300 Uncertainty (AdjU) -100 Risk buffer -200 Net benefit 1,000 "
        "Not confirmed -450 Sampling error -150 Claimable 400"
    ) in overview
    assert "The evidence shows +700 tCO2e (90% interval +500 to +900), and the imagery +1,300." in overview
    assert "not issued credits" in overview
    assert "with 90% confidence between +500 and +900" in report.sections["claims"]
    assert "hills remeasured plots 2023 to 2024 +1,300 +700 +500 +900 400" in report.sections["claims"]


def test_the_first_screen_draws_measured_against_predicted_change(report_of):
    changes = [(1, 4), (3, 8), (50, 0)]
    plots = [{"stratum": "hills", "measured_change_t_ha": y, "predicted_change_t_ha": x} for y, x in changes]

    report = report_of(**claimed(check_plots=[plot | {"is_used": plot is not plots[2]} for plot in plots]))

    assert "the plots changed by +2.0 t/ha, where the imagery shows +6.0" in report.sections["overview"]


def test_what_to_do_next_is_ranked_by_tonnes(report_of):
    campaign = {"stratum": "hills", "n_plots": 20, "end_year": 2025, "extra_claimable_tco2e": 100}

    steps = report_of(**claimed(revisit_value=[campaign])).sections["next"]

    assert re.search("Record the claim.* 400 tCO2e not yet claimed Remeasure 20 plots.* 100 tCO2e more", steps)


def test_the_demo_has_every_section_and_needs_nothing_from_outside(demo):
    report = Report(demo.output / "report.html")

    assert [name for name in report.sections if not name.startswith("ledger")][1:] == [
        *("overview", "next", "claims", "checks", "benefits", "vt0005", "cp-ab", "aocp", "map", "design"),
        *("findings", "field", "model", "compliance", "interpretations", "provenance"),
    ]
    links = {url for url in report.addresses if not url.startswith("data:")}
    assert links <= {"map.html", *(f"#{name}" for name in report.sections)}
    assert "Never add them together" in report.sections["overview"]
    assert "Synthetic data" in report.sections[""]
    assert "other reading of Eq 6" in report.sections["field"]
    assert (demo.output / "report.html").stat().st_size < 2_000_000


def test_only_stages_that_ran_appear(case, report_of):
    field_only = Report(case("field_rules").output / "report.html")
    predictions_only = report_of(**claimed(area_benefits=[{"area_id": "A", "end_year": 2024}]))

    assert not {"claims", "benefits", "model", "design", "vt0005", "cp-ab", "aocp"} & set(field_only.sections)
    assert "tCO2e" not in field_only.sections["overview"]
    assert "PU008" not in field_only.sections["interpretations"]
    assert not {"field", "map"} & set(predictions_only.sections)
    assert "Eq 6 The constant" not in predictions_only.sections["interpretations"]


def test_each_correction_is_shown_with_its_reason_and_one_not_in_force_comes_first(report_of):
    change = {"plot_id": "P1", "plant_id": "7", "action": "changed", "column_name": "dbh_cm", "old_value": "999"}
    corrections = [
        change | {"new_value": "19.9", "reason": "Read again", "is_matched": True, "source_row": 2},
        change | {"plant_id": "8", "is_matched": False, "problem": "No such plant", "source_row": 3},
    ]

    text = report_of(corrections=corrections).sections["corrections"]

    assert "applied to 1 record" in text
    assert re.search("unmatched P1/8 .*No such plant row 3 changed P1/7 dbh_cm 999 19.9 Read again row 2", text)


def test_fetched_data_are_credited_on_the_managers_pages_and_in_the_detail(report_of, tmp_path):
    cover = {"layer": "land_cover", "source": "WorldCover", "licence": "CC BY 4.0", "credit": "© WorldCover 2021."}
    sources = [cover | {"source_id": "a"}, cover | {"source_id": "b"}, {"layer": "forms", "source": "Our form"}]

    report = report_of(data_sources=sources)

    assert "WorldCover 2 CC BY 4.0 © WorldCover 2021." in report.sections["provenance"]
    assert "Our form" not in report.sections["provenance"]
    assert "Data: © WorldCover 2021.</p>" in (tmp_path / "report.html").read_text().partition("<footer>")[2]


def test_the_printed_map_shows_the_change(report_of):
    areas = [{"area_id": "A", "stratum": "hills", "longitude": 1, "latitude": 1}]
    years = [{"area_id": "A", "year": year, "agb_t_ha": stock} for year, stock in ((2022, 90), (2023, 5), (2024, 70))]

    report = report_of(areas=areas, area_predictions=years)

    assert "change in aboveground biomass from 2022 to 2024, before any check" in report.sections["map"]
    assert re.search(">−20<.*>20<", report.charts[0].decode(), re.DOTALL)


def test_a_model_that_cannot_be_trusted_is_named_on_the_first_screen(report_of):
    fit = {"n_validation": 20, "stock_uncertainty": 0.1}
    strata = [
        {"stratum": "hills", "r2": 0.8, "bias_t_ha": -4.0, "is_bias_significant": True, **fit},
        {"stratum": "plain", "r2": -0.1, "bias_t_ha": 0.5, "is_bias_significant": False, **fit},
    ]

    overview = report_of(stratum_uncertainty=strata).sections["overview"]

    assert "The model is biased. It reads 4.0 t/ha high in hills, which" in overview
    assert "no better than an average in plain, so" in overview


def test_a_project_with_nothing_in_it_has_a_report(report_of):
    report = report_of()

    assert list(report.sections)[1:] == ["overview", "next", "provenance"]
    assert "Synthetic" not in report.sections[""]


def test_field_text_stays_text(demo, report_of, tmp_path):
    warehouse = shutil.copyfile(demo.output / "warehouse.duckdb", tmp_path / "odd.duckdb")
    names = "stratum collector message scientific_name source_file area_id survey reason observed file layer source"
    with duckdb.connect(str(warehouse)) as connection:
        columns = (
            "select table_name, column_name from duckdb_columns() where schema_name = 'marts' and column_name in ?"
        )
        for table, column in connection.execute(columns, [names.split()]).fetchall():
            connection.execute(f"update marts.{table} set {column} = ? || {column}", [ODD_TEXT])
        connection.execute("update marts.settings set value = ? where key = 'project.name'", [ODD_TEXT])

    report = report_of(warehouse)

    assert report.tags <= TAGS
    assert not [name for name in report.attributes if name.startswith("on")]
    assert all(
        "<script>x()</script>" in report.sections[name]
        for name in ("", "claims", "benefits", "findings", "field", "aocp")
    )
    drawn = [element for chart in report.charts for element in ElementTree.fromstring(chart).iter()]
    assert not [element for element in drawn if element.tag.endswith("script")]
    assert any((element.text or "").startswith("<script>x()") for element in drawn)


def test_a_net_loss_is_shown_as_one(report_of, tmp_path):
    deductions = {"uncertainty": 10, "baseline": 5, "leakage": 0, "buffer": 0}
    total = {f"{name}_deduction_tco2e": value for name, value in deductions.items()}
    total |= {"level": "programme", "area_count": 1, "gross_tco2e": -25, "net_tco2e": -40}

    report = report_of(programme_totals=[total], areas=[{"area_id": "A"}, {"area_id": "B"}])

    assert report.sections["overview"].startswith("Net carbon loss PU008 -40.0 tCO2e")
    assert "No benefit figure for 1 of 2 areas" in report.sections["overview"]
    bars = re.findall(r"margin-left: ([\d.]+)%; width: ([\d.]+)%", (tmp_path / "report.html").read_text())
    assert [tuple(map(float, bar)) for bar in bars] == [(37.5, 62.5), (12.5, 25), (0, 12.5), (0, 100)]


def test_many_farms_make_a_small_report_that_says_what_it_leaves_out(report_of, tmp_path):
    report = report_of(
        sql="""
        insert into areas (area_id, stratum, longitude, latitude)
        select i, 'S' || i % 50, (179 + (i % 317) / 158 + 180) % 360 - 180, -17 + i / 1e5 from range(100000) as t (i);
        insert into area_predictions (area_id, stratum, year, agb_t_ha)
        select area_id, stratum, 2025, hash(area_id) % 90 from areas;
        insert into findings (severity, code, collector)
        select 'warning', 'kind_' || i % 7, i % 500 from range(100000) as t (i);
        insert into collector_findings (collector, plot_count, error_count, warning_count)
        select i, 1, 0, 200 from range(500) as t (i);
        """
    )

    assert (tmp_path / "report.html").stat().st_size < 300_000
    assert "100,000 areas. Each cell stands for" in report.sections["map"]
    assert re.search(rb">[2-9]0 km<", report.charts[0]), "farms on both sides of the antimeridian lie together"
    assert "Showing the first 40 of 500 rows" in report.sections["findings"]


def test_the_same_warehouse_gives_the_same_report(demo, tmp_path):
    write_report(demo.output / "warehouse.duckdb", tmp_path / "report.html")

    assert (tmp_path / "report.html").read_bytes() == (demo.output / "report.html").read_bytes()


@needs_chromium
def test_in_a_browser_the_result_comes_first_and_the_detail_unfolds(demo, tmp_path):
    with chromium() as visit:
        page = visit((demo.output / "report.html").as_uri())

        assert page.evaluate("document.querySelector('.attention li').getBoundingClientRect().bottom") < 720
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        page.pdf(path=tmp_path / "report.pdf", prefer_css_page_size=True)
        assert not page.is_visible("#compliance table")
        page.click("#overview a[href='#compliance']")
        page.wait_for_selector("#compliance table")
        page.check("#unfold")
        assert page.evaluate("[...document.querySelectorAll('details table')].every(table => table.checkVisibility())")
        page.set_viewport_size({"width": 360, "height": 720})
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.set_viewport_size({"width": 688, "height": 1000})  # the text of an A4 page
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth") == 688
        assert page.requested + page.errors == []

    assert 2 <= len(re.findall(rb"/Type /Page\b", (tmp_path / "report.pdf").read_bytes())) <= 3
