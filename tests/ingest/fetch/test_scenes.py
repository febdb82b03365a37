"""Sentinel scenes from a real STAC server."""

import hashlib
import json

import numpy as np
import pytest
import rasterio

from ingest.fetch.joining import layer_findings
from ingest.fetch.manifest import Manifest
from tests.ingest.fetch.servers import CUT
from tests.ingest.fetch.world import FARMS, NORTH, WEST, fetch, write_project

S2 = "sentinel-2"


def scenes(project, layer=S2):
    """Each scene's folder, by its id."""
    return {entry.id: (project / entry.file).parent for entry in Manifest(project).entries(layer)}


def properties(folder):
    return json.loads((folder / "item.json").read_text())["properties"]


def pixels(path, east, south, side=200):
    with rasterio.open(path) as file:
        return file.read(1, window=file.window(WEST + east, NORTH - south - side, WEST + east + side, NORTH - south))


def files_in(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


def test_a_year_takes_the_scenes_that_are_clear_over_the_farms_and_reports_the_other_months(world, tmp_path):
    outcome = fetch(write_project(tmp_path, world, [S2]))[S2]

    assert set(scenes(tmp_path)) == {"cloud-between", "new-version", "west-half", "east-half", "one-farm"}
    [gaps] = outcome.findings
    assert gaps.message.startswith(
        "9 month(s) have no usable sentinel-2 scene: 2022-02 (at best 50% cloud); "
        "2022-05 (no scene for 1 of 2 farms and plots); 2022-06 to 2022-12 (no scene)."
    )
    assert properties(scenes(tmp_path)["cloud-between"])["eo:cloud_cover"] == 0
    passed_over = [request.path for request in world.requests if request.query[6:] not in scenes(tmp_path)]
    assert set(passed_over) == {"/on_farms.tif"}

    world.reset()
    before = files_in(tmp_path / "fetched")
    fetch(tmp_path)
    assert world.requests == [] and files_in(tmp_path / "fetched") == before

    world.catalog, catalog = "http://127.0.0.1:1", world.catalog  # nothing listens there
    write_project(tmp_path, world, [S2])
    world.catalog = catalog
    offline = fetch(tmp_path)[S2]
    assert not offline.has_failed and "could not be looked up again" in offline.remarks[0]


def test_only_windows_are_read_and_their_pixels_are_the_sources(world, tmp_path):
    fetch(write_project(tmp_path, world, [S2], [2023], fetch="connections = 2"))

    [folder] = scenes(tmp_path).values()
    for place in FARMS.values():
        for band, source in {"B04": "red", "B08": "nir", "B11": "coarse"}.items():
            assert np.array_equal(
                pixels(folder / f"{band}.tif", *place), pixels(world.folder / f"{source}.tif", *place)
            )
    assert not pixels(folder / "B04.tif", 5000, 5000).any()
    red = sum(request.sent for request in world.requests if request.path == "/red.tif")
    assert red < (world.folder / "red.tif").stat().st_size * 6.5 / 64  # the header, and 1 + 4 of its 64 blocks
    assert world.most_at_once <= 2
    for entry in Manifest(tmp_path).entries():
        assert entry.sha256 == hashlib.sha256((tmp_path / entry.file).read_bytes()).hexdigest()
        assert entry.source.credit == "Contains modified Copernicus Sentinel data 2023."


def test_a_servers_names_choose_no_path_and_its_tokens_are_not_stored(world, tmp_path):
    fetch(write_project(tmp_path, world, [S2], [2023]))

    assert scenes(tmp_path)["../../escape"].parent == tmp_path / "fetched" / S2
    for path in files_in(tmp_path):
        assert "escape" not in str(path)
        assert b"SECRET" not in path.read_bytes() and b"?scene" not in path.read_bytes()


def test_a_new_farm_reads_only_its_own_ground(world, tmp_path):
    fetch(write_project(tmp_path, world, [S2], [2023]))
    world.reset()
    farms = FARMS | {"new": (5500, 3000)}
    fetch(write_project(tmp_path, world, [S2], [2023], farms))

    [folder] = scenes(tmp_path).values()
    for place in farms.values():
        assert np.array_equal(pixels(folder / "B04.tif", *place), pixels(world.folder / "red.tif", *place))
    assert len([request for request in world.requests if request.path == "/red.tif"]) == 2  # the header and one block


def test_a_dry_run_writes_nothing_and_gives_the_size(world, tmp_path):
    before = files_in(write_project(tmp_path, world, [S2], [2023]))
    estimate = fetch(tmp_path, dry_run=True)[S2].size_bytes
    assert files_in(tmp_path) == before

    world.reset()
    fetch(tmp_path)
    assert estimate == pytest.approx(world.sent, rel=0.01)
    assert fetch(tmp_path, dry_run=True)[S2].summary == "nothing to download"


def test_a_cut_connection_leaves_no_half_scene_and_the_next_fetch_reads_only_the_rest(world, tmp_path):
    world.answer = lambda request: CUT if request.path == "/nir.tif" and "=0-" not in request.headers["Range"] else None
    outcome = fetch(write_project(tmp_path, world, [S2], [2023]))[S2]
    assert outcome.has_failed and "connection was cut" in outcome.summary
    assert not (tmp_path / "fetched" / S2).exists()
    assert "2023-01" in layer_findings(Manifest(tmp_path), S2)[0].message

    world.reset()
    assert not fetch(tmp_path)[S2].has_failed
    assert "/red.tif" not in {request.path for request in world.requests}
    assert len(list(scenes(tmp_path)["../../escape"].iterdir())) == 12


def test_a_damaged_file_is_fetched_again_and_a_lost_manifest_costs_no_download(world, tmp_path):
    fetch(write_project(tmp_path, world, [S2], [2023]))
    path = scenes(tmp_path)["../../escape"] / "B04.tif"
    content = path.read_bytes()
    path.write_bytes(content[:-100])
    world.reset()
    fetch(tmp_path)
    assert path.read_bytes() == content and {request.path for request in world.requests} == {"/red.tif"}

    (tmp_path / "fetched/manifest.json").unlink()
    world.reset()
    fetch(tmp_path)
    assert len(Manifest(tmp_path).entries()) == 12 and world.requests == []


def test_a_full_disk_stops_the_fetch_and_leaves_no_half_file(world, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    before = files_in(write_project(tmp_path, world, [S2], [2023]))
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(OSError, match="No space"):
        fetch(tmp_path)
    assert {path for path in files_in(tmp_path) if path.name != "digests.json"} == set(before)


def test_unusable_scenes_give_way_to_the_next(world, tmp_path):
    outcome = fetch(write_project(tmp_path, world, [S2], [2021]))[S2]

    assert set(scenes(tmp_path)) == {"sound"}
    notes = dict(one.message.split(": ", 1) for one in outcome.findings if one.code == "fetch_scene_unusable")
    assert "not on the server" in notes["gone"] and "not a GeoTIFF" in notes["page"] and "no SCL" in notes["no-mask"]
    assert "not read" in notes["local"] and "not read" in notes["virtual"]


def test_earth_searchs_offset_flag_is_checked_against_the_pixels(world, tmp_path):
    fetch(write_project(tmp_path, world, [S2], [2020]))

    offsets = {id: properties(folder)["treeledger:offset"] for id, folder in scenes(tmp_path).items()}
    assert offsets == {"c1": -1000, "taken-out": 0, "wrongly-in": 0, "left-in": -1000}


def test_every_page_of_a_search_is_read(world, tmp_path):
    fetch(write_project(tmp_path, world, [S2], [2018]))
    assert set(scenes(tmp_path)) == {"page-59"}


def test_a_refused_token_is_renewed_and_reaches_no_file(world, tmp_path):
    issued = []

    def answer(request):
        if request.path == "/token/account/container":
            issued.append(f"sig=SECRET{len(issued)}")
            return 200, {}, json.dumps({"token": issued[-1], "msft:expiry": "2200-01-01T00:00:00Z"}).encode()
        if request.path == "/container/red.tif":
            is_valid = request.query == ("sig=SECRET0" if "=0-" in request.headers["Range"] else "sig=SECRET1")
            return (302, {"Location": "/red.tif"}, b"") if is_valid else (403, {}, b"")
        return None

    world.answer = answer
    fetch(write_project(tmp_path, world, [S2], [2019], more='[extraction]\nsnap_auxdata = "snap"'))

    assert len(issued) == 2 and (scenes(tmp_path)["signed"] / "MTD_TL.xml").is_file()
    assert not any(b"SECRET" in path.read_bytes() for path in files_in(tmp_path))


def test_a_refusal_names_the_account_that_may_be_needed(world, tmp_path):
    world.answer = lambda request: (403, {}, b"") if request.path.startswith("/token") else None
    outcome = fetch(write_project(tmp_path, world, [S2], [2019]))[S2]
    assert outcome.has_failed and "PC_SDK_SUBSCRIPTION_KEY" in outcome.summary


def test_radar_keeps_to_one_direction_and_its_usual_track(world, tmp_path):
    fetch(write_project(tmp_path, world, ["sentinel-1"]))

    assert set(scenes(tmp_path, "sentinel-1")) == {"01-03", "02-03", "03-03"}
    with rasterio.open(scenes(tmp_path, "sentinel-1")["01-03"] / "VV.tif") as file:
        assert file.nodata == -32768


@pytest.mark.parametrize("page", [b"<html></html>", b"{}", b"[]"])
def test_an_address_that_is_no_catalogue_is_named(server, tmp_path, page):
    server.answer = lambda request: (200, {}, page)
    outcome = fetch(write_project(tmp_path, server, [S2]))[S2]
    assert outcome.has_failed and "does not answer as a STAC API" in outcome.summary
