"""The sensor and the schedule."""

import dagster as dg
import pytest

from dagster_project.defs.automation import input_sensor, regular_schedule
from dagster_project.project.folder import ProjectFolder
from ingest.errors import InputError
from tests.projects import write_files
from tests.small_project import PLANTS


@pytest.fixture
def folder(small, tmp_path):
    return ProjectFolder(small.copy_to(tmp_path).folder)


def test_the_sensor_waits_for_rest_and_launches_once(folder):
    sensor, context = input_sensor(folder), dg.build_sensor_context()

    def launches(looks):
        return [isinstance(sensor(context), dg.RunRequest) for _ in range(looks)]

    assert launches(2) == [False, False]  # the output is current
    write_files(folder.root, {"field/plants_b.csv": PLANTS[:70]})
    assert launches(1) == [False]
    write_files(folder.root, {"field/plants_b.csv": PLANTS, "field/plants_c.csv.part": ""})
    assert launches(2) == [False, False]
    (folder.root / "field/plants_c.csv.part").unlink()
    with folder.lock():
        assert launches(2) == [False, False]
    assert launches(2) == [True, False]
    write_files(folder.root, {"treeledger.toml": "broken"})
    assert launches(3) == [False, True, False]


def test_the_schedule_skips_a_current_output(folder):
    schedule = regular_schedule(folder, "0 2 * * *")
    assert isinstance(schedule(), dg.SkipReason)
    write_files(folder.root, {"field/plants.csv": PLANTS + "\n"})
    assert isinstance(schedule(), dg.RunRequest)


def test_a_bad_cron_line_names_its_setting(tmp_path):
    with pytest.raises(InputError, match=r"run\.schedule"):
        regular_schedule(ProjectFolder(tmp_path), "nightly")
