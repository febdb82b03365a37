import base64
import re
import shutil
from html.parser import HTMLParser
from xml.etree import ElementTree

import duckdb
import pytest

from dagster_project.outputs.report import write_report
from tests.warehouses import make_warehouse

ODD_TEXT = "<script>x()</script>\"'><img src=x onerror=x()> & $\\frac{ {{7*7}} 林\x07"
TAGS = {"html", "head", "meta", "title", "style", "body", "header", "main", "section", "footer", "nav", "div", "span"}
TAGS |= {"h1", "h2", "h3", "p", "a", "strong", "ul", "ol", "li", "figure", "figcaption", "img"}
TAGS |= {"table", "thead", "tbody", "tr", "th", "td"}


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


def test_the_first_screen_goes_from_gross_to_net(demo):
    report = Report(demo.output / "report.html")
    total = demo.row("from marts.programme_totals where level = 'programme'")

    overview = report.sections["overview"]
    assert overview.startswith(f"Net carbon benefit PU008 {total['net_tco2e']:,.0f} tCO2e")
    assert (
        f"Gross benefit {total['gross_tco2e']:,.0f} Uncertainty (AdjU) -{total['uncertainty_deduction_tco2e']:,.0f}"
        in overview
    )
    assert f"Risk buffer -{total['buffer_deduction_tco2e']:,.0f}" in overview
    assert "not issued credits" in overview
    assert "Never add them together" in overview
    assert "Synthetic data" in report.sections[""]
    assert "other reading of Eq 6" in report.sections["field"]


def test_the_demo_has_every_section_and_needs_nothing_from_outside(demo):
    report = Report(demo.output / "report.html")

    assert list(report.sections)[1:] == [
        *("overview", "map", "benefits", "vt0005", "cp-ab", "aocp", "design", "findings", "field", "model"),
        *("compliance", "interpretations", "provenance"),
    ]
    assert {url for url in report.addresses if not url.startswith("data:")} <= {f"#{name}" for name in report.sections}
    assert (demo.output / "report.html").stat().st_size < 2_000_000


def test_only_stages_that_ran_appear(case):
    field_only = Report(case("field_rules").output / "report.html")
    predictions_only = Report(case("adjustment").output / "report.html")

    assert not {"benefits", "model", "design", "vt0005", "cp-ab", "aocp"} & set(field_only.sections)
    assert "tCO2e" not in field_only.sections["overview"]
    assert "PU008" not in field_only.sections["interpretations"]
    assert not {"field", "map"} & set(predictions_only.sections)
    assert "Eq 6 The constant" not in predictions_only.sections["interpretations"]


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

    assert list(report.sections)[1:] == ["overview", "provenance"]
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
        "<script>x()</script>" in report.sections[name] for name in ("", "benefits", "findings", "field", "aocp")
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
    assert [tuple(map(float, bar)) for bar in bars] == [(37.5, 62.5), (12.5, 25), (0, 12.5), (0, 0), (0, 0), (0, 100)]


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


@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
def test_in_a_browser_the_result_is_on_the_first_screen_and_nothing_overflows(demo):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.goto((demo.output / "report.html").as_uri())

        assert page.evaluate("document.querySelector('.top').getBoundingClientRect().bottom") < 720
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        page.set_viewport_size({"width": 360, "height": 720})
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.set_viewport_size({"width": 688, "height": 1000})  # the text of an A4 page
        page.emulate_media(media="print")
        assert page.evaluate("document.documentElement.scrollWidth") == 688
        browser.close()
