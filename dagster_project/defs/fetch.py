"""The fetch as a job of its own, and the asset that lists what it has brought."""

import dagster as dg
import pyarrow as pa

from dagster_project.defs.resources import OpenProject, plain_failures
from dagster_project.defs.tables import Results, Run, table_specs, unless_fresh
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.input_files import ALL_FILES
from ingest.errors import InputError
from ingest.fetch.joining import fetched_files, fetched_findings
from ingest.progress import unreported
from ingest.settings import SETTINGS_FILE
from ingest.settings.fetch import FetchSettings


@dg.multi_asset(
    specs=table_specs("inputs", reads=[ALL_FILES, "settings.fetch"], writes=["raw.fetched_files", "notes.list_fetched"])
)
@unless_fresh
def list_fetched(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
    """Read from the manifest of `treeledger fetch`. It uses no network."""
    run = Run(context, project)
    rows = fetched_files(run.project)
    tables = {"raw.fetched_files": pa.Table.from_pylist(rows)} if rows else {}
    return run.store(tables, fetched_findings(run.project, run.settings))


class FetchConfig(dg.Config):
    dry_run: bool = False


def fetch_job(folder: ProjectFolder) -> dg.JobDefinition:
    """It writes input files and no asset, so building the warehouse never starts it."""

    @dg.op
    def download(context: dg.OpExecutionContext, config: FetchConfig) -> None:
        from dagster_project.project.fetching import fetch_into

        failures = []
        with plain_failures():
            for outcome in fetch_into(folder, config.dry_run, unreported):
                failures += [f"{outcome.layer}: {outcome.summary}"] * outcome.has_failed
                context.log.info("\n".join([f"{outcome.layer}: {outcome.summary}", *outcome.remarks]))
                for finding in outcome.findings:
                    (context.log.info if finding.severity == "info" else context.log.warning)(finding.message)
        if failures:
            raise dg.Failure("\n".join(failures))

    @dg.job(description="Download what [fetch] names. The only job that uses the network.")
    def fetch() -> None:
        download()

    return fetch


def fetch_schedules(settings: FetchSettings | None) -> list[dg.ScheduleDefinition]:
    """One, switched off, for a project that fetches."""
    if settings is None:
        return []
    cron = settings.schedule
    try:
        return [dg.ScheduleDefinition("regular_fetch", cron_schedule=cron, job_name="fetch", execution_timezone="UTC")]
    except dg.DagsterInvalidDefinitionError:
        raise InputError(f'fetch.schedule = "{cron}" is not a cron line, such as "0 0 * * 0".', SETTINGS_FILE) from None
