"""Fetches all that a project's settings name."""

import shutil
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ingest.digests import Digests
from ingest.errors import InputError
from ingest.fetch.errors import FetchError
from ingest.fetch.files import size_text
from ingest.fetch.forms import fetch_form
from ingest.fetch.job import Job
from ingest.fetch.joining import layer_findings
from ingest.fetch.layers import climate, maps, taxa
from ingest.fetch.layers.sentinel1 import Sentinel1
from ingest.fetch.layers.sentinel2 import Sentinel2
from ingest.fetch.manifest import FOLDER, Manifest
from ingest.fetch.stac.catalogue import Catalogue
from ingest.fetch.web import Web
from ingest.findings import Finding
from ingest.progress import Progress, unreported
from ingest.settings import SETTINGS_FILE, Settings
from ingest.settings.forms import FormSettings


@dataclass(frozen=True)
class Outcome:
    """What became of one layer. In a dry run, `size_bytes` is what it would download."""

    layer: str
    summary: str
    size_bytes: int
    remarks: list[str]
    findings: list[Finding]
    has_failed: bool = False


def fetch_project(
    project: Path,
    settings: Settings,
    work: Path,
    dry_run: bool = False,
    progress: Progress = unreported,
    builtin_names: Path | None = None,
) -> Iterator[Outcome]:
    """One layer after another. A source that fails does not hold up the others."""
    fetch = settings.fetch
    if fetch is None or not (fetch.wanted or fetch.forms):
        raise InputError("nothing is to be fetched. Add [fetch], and under it years = [2023, 2024].", SETTINGS_FILE)
    with Web(fetch.connections, fetch.retries, fetch.timeout_s, fetch.max_download_gb * 1e9) as web:

        def with_size(label: str, done: int, total: int) -> None:
            progress(f"{label}, {size_text(web.received)} so far" if web.received else label, done, total)

        job = Job(project, settings, fetch, web, Manifest(project), work, builtin_names, with_size, dry_run)
        # First, since a form may bring boundaries and species.
        yield from (_form_outcome(job, form) for form in fetch.forms)
        catalogue = Catalogue(job)
        layers: dict[str, Callable[[], None]] = {
            "sentinel-2": lambda: Sentinel2(job, catalogue).fetch(),
            "sentinel-1": lambda: Sentinel1(job, catalogue).fetch(),
            "elevation": partial(maps.fetch_from_catalogue, job, catalogue, "elevation"),
            "land_cover": partial(maps.fetch_from_catalogue, job, catalogue, "land_cover"),
            "rainfall": partial(climate.fetch_rainfall, job),
            "temperature": partial(climate.fetch_temperature, job),
            "soil": partial(maps.fetch_soil, job),
            "stress_e": partial(maps.fetch_stress_e, job),
            "names": partial(taxa.fetch_names, job),
            "wood_density": partial(taxa.fetch_wood_density, job),
        }
        for layer, fetch_layer in layers.items():
            if layer in fetch.wanted:
                yield _outcome(job, layer, fetch_layer)


def _form_outcome(job: Job, form: FormSettings) -> Outcome:
    before = job.web.received
    job.progress(f"Form {form.form}", 0, 1)
    try:
        summary, has_failed = fetch_form(job.project, form, job.web, job.manifest, job.dry_run), False
    except FetchError as error:
        summary, has_failed = str(error), True
    return Outcome(f"form {form.form}", summary, 0 if job.dry_run else job.web.received - before, [], [], has_failed)


def _outcome(job: Job, layer: str, fetch_layer: Callable[[], None]) -> Outcome:
    job.sizes, job.remarks, before, failure = [], [], job.web.received, None
    if not job.dry_run:
        _drop_damaged(job, layer)
    known = job.manifest.entries(layer)
    try:
        fetch_layer()
    except FetchError as error:
        failure = str(error)
    size = sum(job.sizes) if job.dry_run else job.web.received - before
    entries = job.manifest.entries(layer)
    if job.dry_run:
        summary = f"about {size_text(size)} to download" if size else "nothing to download"
    else:
        scenes = len({entry.id for entry in entries})
        held = f"{scenes:,} scene(s)" if layer.startswith("sentinel") else f"{len(entries):,} file(s)"
        stored = size_text(sum(entry.size_bytes for entry in entries))
        # Looking again for a month without a scene costs a few bytes of the catalogue's.
        news = "nothing new" if entries == known else f"{size_text(size)} downloaded"
        summary = f"{held}, {stored}; {news}" if entries else "nothing was found for this project"
    findings = [] if job.dry_run or failure else layer_findings(job.manifest, layer)
    return Outcome(layer, failure or summary, size, list(dict.fromkeys(job.remarks)), findings, failure is not None)


def _drop_damaged(job: Job, layer: str) -> None:
    """Files that are no longer what was fetched, and what a kill has left half-written."""
    with Digests(job.work) as digests:
        changed = [
            entry for entry in job.manifest.entries(layer) if digests.of(job.project / entry.file) != entry.sha256
        ]
    job.remarks += [f"{entry.file} had changed since it was fetched, and is fetched again." for entry in changed]
    job.manifest.remove(changed)
    for path in [*(job.project / FOLDER / layer).rglob(".*.part"), *(job.work / layer).rglob(".*.part")]:
        shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
