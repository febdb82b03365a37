"""The Dagster job. It stands here for the servers and the guard of this folder."""

import dagster as dg
import pytest

from dagster_project.defs.fetch import fetch_job, fetch_schedules
from dagster_project.project.folder import ProjectFolder
from ingest.errors import InputError
from ingest.fetch.manifest import Manifest
from ingest.settings.fetch import FetchSettings
from tests.ingest.fetch.world import write_project


def test_the_job_fetches_what_it_can_and_fails_with_the_cause(world, tmp_path):
    job = fetch_job(ProjectFolder(write_project(tmp_path, world, ["rainfall", "soil"], [2010])))
    with pytest.raises(dg.Failure, match=r"rainfall: .* is not on the server"):
        job.execute_in_process()
    assert len(Manifest(tmp_path).entries("soil")) == 2


def test_the_schedule_starts_switched_off_and_a_wrong_one_is_named():
    [schedule] = fetch_schedules(FetchSettings(schedule="0 3 1 * *"))
    assert (schedule.cron_schedule, schedule.default_status) == ("0 3 1 * *", dg.DefaultScheduleStatus.STOPPED)
    with pytest.raises(InputError, match=r"fetch\.schedule"):
        fetch_schedules(FetchSettings(schedule="weekly"))
