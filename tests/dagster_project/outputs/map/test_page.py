"""The map as a reader uses it, in Chromium."""

import csv
import io
import re
import shlex

import pytest
from PIL import Image

from dagster_project.outputs.map import write_map
from tests.browser import chromium, needs_chromium
from tests.dagster_project.outputs.map.programmes import HOSTILE, landscape, village
from tests.warehouses import make_warehouse

pytestmark = needs_chromium


@pytest.fixture(scope="module")
def visit():
    with chromium() as visit:
        yield visit


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    folder = tmp_path_factory.mktemp("village")
    write_map(village(folder / "w.duckdb"), folder / "map.html")
    return folder / "map.html"


@pytest.fixture
def open_map(visit, usual):
    """Opens the village, or the map of another warehouse. No page may fail, or ask for anything unless it `may_ask`."""
    pages = []

    def open_page(warehouse=None, link="", may_ask=False, **options):
        path = warehouse.with_name("map.html") if warehouse else usual
        if warehouse:
            write_map(warehouse, path)
        pages.append((visit(path.as_uri() + link, **options), may_ask))
        return pages[-1][0]

    yield open_page
    for page, may_ask in pages:
        page.close()
        assert may_ask or page.requested + page.errors == []


def text(page, selector):
    return " ".join(page.inner_text(selector).split())


def listed(page):
    return page.locator("#list bdi").all_text_contents()


def middle(page):
    box = page.locator("#map").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def eventually(page, observe, expected):
    for _ in range(100):
        if (seen := observe()) == expected:
            return
        page.wait_for_timeout(100)
    assert seen == expected


def assert_drawn_as(page, label):
    """The middle of the map has the colour that the legend gives this label."""
    swatch = page.locator("#legend button", has_text=label).locator(".swatch")
    colour = tuple(map(int, re.findall(r"\d+", swatch.evaluate("swatch => getComputedStyle(swatch).backgroundColor"))))
    x, y = middle(page)
    clip = {"x": x - 20, "y": y + 20, "width": 1, "height": 1}
    eventually(page, lambda: Image.open(io.BytesIO(page.screenshot(clip=clip))).getpixel((0, 0))[:3], colour)


def metres_a_pixel(page):
    length, unit = text(page, "#scale").split()
    return float(length) * {"m": 1, "km": 1000}[unit] / page.locator("#scale").bounding_box()["width"]


def test_search_finds_farms_farmers_and_plots(open_map):
    page = open_map()
    search = page.locator("input[type=search]")

    for typed, found in {"a1": ["A1", "A10"], " nandu": ["A1", "A2"], "zebra": [], "p1": ["P1"]}.items():
        search.fill(typed)
        assert listed(page) == found

    assert "2022 18.5 2024 23.5" in text(page, "#details")
    assert "A fix is 8 m off." in text(page, "#details")
    assert text(page, "#details code") == "treeledger explain . P1 --kind plot --survey 2024"


def test_a_click_gives_the_years_the_deductions_and_the_command(open_map):
    page = open_map(link="#farm=A2")
    page.click("#close")
    page.click("#zoom-out")
    x, y = middle(page)

    page.mouse.click(x - 445 / metres_a_pixel(page), y)  # 0.004 degrees west

    details = text(page, "#details")
    assert "Farm A1 Farmer Ñandú · hills · 5.00 ha 60.0 tCO2e claimable" in details
    assert "2022 10.0 6.0 to 16.0 2023 30.0 26.0 to 36.0 2024 50.0 46.0 to 56.0" in details
    assert (
        "Gross benefit 135.0 Uncertainty (AdjU) -7.0 Baseline -3.0 Leakage 0.0 Risk buffer -25.0 "
        "Net by PU008 100.0 Withheld -40.0 Claimable 60.0"
    ) in details
    assert "Other farms of this farmer A2" in details
    assert text(page, "#details code") == "treeledger explain . A1 --kind area"
    assert page.url.endswith("#farm=A1")


def test_colours_follow_the_measure_and_the_years(open_map):
    page = open_map(link="#farm=A2")

    assert_drawn_as(page, "Nothing")
    page.select_option("#measure", "reason")
    assert_drawn_as(page, "Felled")
    page.select_option("#measure", "stock")
    assert_drawn_as(page, "Under 10")
    page.select_option("#year", "2022")
    assert_drawn_as(page, "40 or more")
    page.select_option("#measure", "change")
    assert "2022 to 2023" in text(page, "#legend h2")
    assert text(page, "#list").startswith("A1 +20.0 t/ha")
    page.select_option("#year", "2024")
    page.select_option("#start", "2023")
    assert "A2 -45.0 t/ha" in text(page, "#list")
    assert_drawn_as(page, "Below -30")
    page.click("#legend button:has-text('No prediction')")
    assert listed(page) == ["=1+1", "C1"]


def test_each_layer_can_be_hidden(open_map):
    page = open_map()

    assert text(page, "#layers").startswith("Show Plots 1 Controls 1 Overlaps 1 Findings 2")
    pictures = [page.locator("#map").screenshot()]
    for layer in ("findings", "plots", "controls", "overlaps"):
        page.uncheck(f"#{layer}")
        eventually(page, lambda: page.locator("#map").screenshot() in pictures, False)
        pictures.append(page.locator("#map").screenshot())


def test_flagged_farms_are_saved_as_csv_that_a_spreadsheet_will_not_run(open_map):
    page = open_map()
    page.check("#flagged")

    with page.expect_download() as download:
        page.click("#save")

    assert sorted(listed(page)) == [HOSTILE, "=1+1", "A2", "A3"]
    assert download.value.suggested_filename == "flagged_farms.csv"
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        rows = {row["area_id"]: row for row in csv.DictReader(file)}
    assert list(rows) == [HOSTILE, "'=1+1", "A2", "A3"]
    assert rows["'=1+1"]["farmer_id"] == "'@farmer"
    assert rows[HOSTILE]["findings"] == HOSTILE
    assert [rows["A2"][name] for name in ("farmer_id", "net_tco2e", "flags")] == ["Ñandú", "-70", "Felled farms"]


def test_users_text_stays_text_in_the_page_and_in_the_shell(open_map):
    page = open_map()

    page.fill("#search", HOSTILE)
    page.mouse.move(*middle(page))

    assert page.text_content("h1") == page.text_content("#name bdi") == page.text_content("#tip bdi") == HOSTILE
    assert page.locator("img").count() == 0
    assert shlex.split(page.text_content("#details code")) == ["treeledger", "explain", ".", HOSTILE, "--kind", "area"]
    page.reload()
    assert page.text_content("#name bdi") == HOSTILE
    page.fill("#search", "-rf")
    assert text(page, "#details code") == "treeledger explain . --kind area -- -rf"


def test_the_keyboard_is_enough(open_map):
    page = open_map()
    keys = page.keyboard

    keys.press("/")
    keys.type("okoth")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        keys.press(key)
    assert text(page, "#details:focus #name") == "Farm A3"
    keys.press("Escape")
    assert page.is_hidden("#details")
    assert text(page, ":focus bdi") == "A3"

    keys.press("Tab")
    assert page.locator("#map:focus").count() == 1
    before = metres_a_pixel(page)
    keys.press("-")
    assert metres_a_pixel(page) == pytest.approx(2 * before, rel=0.01)
    for key in [*["ArrowLeft"] * round(445 / metres_a_pixel(page) / 80), "Enter"]:
        keys.press(key)
    assert text(page, "#name") == "Farm A2"


def test_the_mouse_drags_and_zooms(open_map):
    page = open_map(link="#farm=A1")
    (x, y), before = middle(page), metres_a_pixel(page)

    page.mouse.move(x + 200, y)
    page.mouse.down()
    page.mouse.move(x + 200 - 445 / before, y, steps=5)
    page.mouse.up()

    assert text(page, "#name") == "Farm A1", "a drag is no click"
    assert_drawn_as(page, "Nothing")
    page.mouse.wheel(0, -200)
    eventually(page, lambda: metres_a_pixel(page) < 0.9 * before, True)


def test_on_a_phone_nothing_overflows_and_fingers_work(open_map):
    page = open_map(width=360, height=700, has_touch=True, is_mobile=True)
    (x, y), before = middle(page), metres_a_pixel(page)
    touch = page.context.new_cdp_session(page)

    for kind, reach in [("touchStart", 30), *(("touchMove", reach) for reach in range(35, 95, 5)), ("touchEnd", 0)]:
        points = [{"x": x + side * reach, "y": y, "id": side + 1} for side in (-1, 1) if reach]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert metres_a_pixel(page) == pytest.approx(before / 3, rel=0.1), "the map keeps up with the fingers"

    page.fill("#search", HOSTILE)
    page.tap("#close")
    page.touchscreen.tap(*middle(page))
    assert page.text_content("#details:visible #name bdi") == HOSTILE
    assert page.evaluate("document.documentElement.scrollWidth") == 360


def test_tiles_are_asked_for_only_once_the_box_is_ticked(open_map, tmp_path):
    tiles = {"map.tiles": "https://tiles.invalid/{z}/{x}/{y}.png", "map.tiles_credit": "<b>Credit</b>"}
    page = open_map(village(tmp_path / "w.duckdb", settings=tiles), link="#farm=A1", may_ask=True)
    assert_drawn_as(page, "60 or more")
    assert page.requested == []

    page.check("#satellite")

    eventually(page, lambda: bool(page.requested), True)
    zoom, x, y = map(int, re.fullmatch(r"https://tiles\.invalid/(\d+)/(\d+)/(\d+)\.png", page.requested[0]).groups())
    assert (x / 2**zoom, y / 2**zoom) == pytest.approx(((180 + 30) / 360, 0.5), abs=1e-3)
    assert text(page, "#credit") == "<b>Credit</b>"


def test_farms_without_shapes_can_still_be_looked_up(open_map, tmp_path):
    areas = [{"area_id": "A1", "area_ha": 2}]
    page = open_map(make_warehouse(tmp_path / "w.duckdb", {"map.tiles": ""}, areas=areas))

    page.click("#list button")

    assert "Nothing has a boundary or a position" in text(page, "#empty")
    assert "It has no position" in text(page, "#details")
    assert page.locator("#measure option").all_text_contents() == ["Size of farm"]
    assert page.locator("#satellite").count() == 0


def test_a_project_of_plots_alone_shows_them(open_map, tmp_path):
    plots = [{"plot_id": "P1", "survey": "1", "longitude": 5, "latitude": 50}, {"plot_id": "P2", "survey": "1"}]
    page = open_map(make_warehouse(tmp_path / "w.duckdb", plots=plots))

    page.mouse.click(*middle(page))

    assert text(page, "#name") == "Plot P1"
    assert text(page, "#notice") == "Not drawn, for lack of a position: 1 plot."


def test_an_empty_project_says_so(open_map, tmp_path):
    assert text(open_map(make_warehouse(tmp_path / "w.duckdb")), "#empty") == "This project has no farms or plots yet."


def test_a_crowded_map_is_painted_and_farms_on_it_can_be_clicked(open_map, tmp_path):
    page = open_map(landscape(tmp_path / "w.duckdb", 41**2, corners=8))

    page.mouse.click(*middle(page))

    assert text(page, "#name") == "Farm F00000840"
    page.click("#close")
    picture = Image.open(io.BytesIO(page.locator("#map").screenshot())).convert("RGB")
    assert sorted(picture.getcolors(10**6))[-2][0] > 50_000, "after the ground, the farms' colour fills most"


def test_beyond_its_limit_the_map_says_what_it_shows(open_map, tmp_path):
    page = open_map(landscape(tmp_path / "w.duckdb", 41**2, {"map.max_farms": "10"}))

    page.mouse.click(*middle(page))
    page.fill("#search", "F00000001")

    assert "1,681 farms are too many to draw" in text(page, "#notice")
    assert "10 of the 17 flagged farms" in text(page, "#notice")
    assert "1 farm in this cell 2.0 ha · 0 flagged 3.0 tCO2e/ha claimable" in text(page, "#details")
    page.select_option("#measure", "flags")
    assert text(page, "#legend ul") == "A listed farm None 100 or more"
    assert text(page, "#list code") == "treeledger explain . F00000001"
    with page.expect_download() as download:
        page.click("#save")
    assert download.value.suggested_filename == "flagged_farms_10_of_17.csv"
