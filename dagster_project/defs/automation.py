"""Sensors and a schedule. Those that launch runs start switched off, and are switched on in the Dagster UI."""

import hashlib
import json

import dagster as dg

from dagster_project.defs.inputs import OBSERVED
from dagster_project.defs.tables import asset_key
from dagster_project.project.errors import RunError
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import input_paths, take_snapshot
from dagster_project.project.publish.record import is_current
from ingest.errors import InputError
from ingest.settings import SETTINGS_FILE
from ingest.settings.load import load_settings

EVERYTHING = "everything"
_REST_SECONDS = 30
_STILL_COPYING = (".part", ".partial", ".crdownload", ".filepart", ".tmp")


def input_sensor(folder: ProjectFolder) -> dg.SensorDefinition:
    @dg.sensor(job_name=EVERYTHING, minimum_interval_seconds=_REST_SECONDS)
    def inputs_changed(context: dg.SensorEvaluationContext) -> dg.RunRequest | dg.SkipReason:
        """Runs everything when input files have changed and then stayed as they are from one look to the next."""
        cursor = json.loads(context.cursor or "{}")
        stamp = _stamp(folder)
        context.update_cursor(json.dumps(cursor | {"seen": stamp}))
        if stamp is None or stamp != cursor.get("seen"):
            return dg.SkipReason("Waiting for the input files to come to rest.")
        if stamp == cursor.get("launched"):
            return dg.SkipReason("A run was already launched for these files.")
        if reason := _reason_to_skip(folder):
            return reason
        context.update_cursor(json.dumps({"seen": stamp, "launched": stamp}))
        return dg.RunRequest()

    return inputs_changed


def observing_sensor(folder: ProjectFolder) -> dg.SensorDefinition:
    @dg.sensor(minimum_interval_seconds=_REST_SECONDS, default_status=dg.DefaultSensorStatus.RUNNING)
    def observe_inputs(context: dg.SensorEvaluationContext) -> dg.SensorResult | dg.SkipReason:
        """Tells Dagster the versions of the files and settings, so that it shows what an edit has made stale."""
        stamp = _stamp(folder)
        if stamp in (None, context.cursor):
            return dg.SkipReason("No input file has changed.")
        try:
            versions = take_snapshot(folder).versions
        except InputError as error:
            return dg.SkipReason(str(error))
        seen = [
            dg.AssetObservation(asset_key(name), tags={"dagster/data_version": versions[name]}) for name in OBSERVED
        ]
        return dg.SensorResult(asset_events=seen, cursor=stamp)

    return observe_inputs


def regular_schedule(folder: ProjectFolder, cron: str) -> dg.ScheduleDefinition:
    def regular_run() -> dg.RunRequest | dg.SkipReason:
        """Runs everything at the times of `[run] schedule`, unless the output is current."""
        return _reason_to_skip(folder) or dg.RunRequest()

    try:
        return dg.schedule(cron_schedule=cron, job_name=EVERYTHING, execution_timezone="UTC")(regular_run)
    except dg.DagsterInvalidDefinitionError:
        raise InputError(f'run.schedule = "{cron}" is not a cron line, such as "0 2 * * *".', SETTINGS_FILE) from None


def _stamp(folder: ProjectFolder) -> str | None:
    """Changes whenever an input file does; None while one is plainly being copied."""
    try:
        paths = input_paths(folder, load_settings(folder.root))
        paths |= {str(path): path for path in sorted(folder.ledger.glob("[!.]*/*"))}
        statuses = {name: path.stat() for name, path in paths.items()}
    except InputError as error:
        return str(error)  # one run is launched, and fails with this message
    except FileNotFoundError:
        return None
    if any(name.endswith(_STILL_COPYING) for name in statuses):
        return None
    listing = [(name, status.st_size, status.st_mtime_ns, status.st_ctime_ns) for name, status in statuses.items()]
    return hashlib.sha256(json.dumps(listing).encode()).hexdigest()


def _reason_to_skip(folder: ProjectFolder) -> dg.SkipReason | None:
    try:
        with folder.lock():
            pass
        if is_current(folder, take_snapshot(folder).inputs):
            return dg.SkipReason("The published output is current.")
    except RunError as busy:
        return dg.SkipReason(str(busy))
    except InputError:
        pass  # the run fails with the message, where an operator sees it
    return None
