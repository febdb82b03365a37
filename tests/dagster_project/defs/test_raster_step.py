"""Rasters in a whole run."""

import pytest

from dagster_project.cli.pipeline import run_project
from dagster_project.project.folder import ProjectFolder
from ingest.rasters.images import file_image, header


def test_a_corrected_field_sheet_re_reads_no_raster(case, tmp_path, monkeypatch):
    before = case("nouragues_lidar")
    after = before.copy_to(tmp_path)
    plants = after.folder / "field/plants.csv"
    plants.write_text("".join(plants.read_text(encoding="utf-8").splitlines(keepends=True)[:-5]), encoding="utf-8")
    monkeypatch.setattr(header, "_read_header", lambda *_: pytest.fail("a raster was opened"))
    monkeypatch.setattr(file_image, "_read_blocks", lambda *_, **__: pytest.fail("a raster was read"))

    run_project(ProjectFolder(after.folder))

    total, statistics = "select sum(agb_t_ha) from marts.plots", "from marts.zonal_statistics order by all"
    assert after.value(total) < before.value(total)
    assert after.rows(statistics) == before.rows(statistics) != []


def test_the_demos_scenes_give_the_same_predictors_every_year(demo):
    years = demo.rows(
        "select list(distinct predictor order by predictor) as names from marts.predictors "
        "where predictor in (select layer from marts.layers where sensor is not null) group by year"
    )
    first, *others = [row["names"] for row in years]
    assert {"ndvi", "vh"} <= set(first)
    assert others == [first] * len(others) != []
