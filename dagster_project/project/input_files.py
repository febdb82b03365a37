"""Which files and settings a result depends on, and their digests."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from dagster_project.project.dbt.workspace import PACKAGED_PROJECT, project_files
from dagster_project.project.folder import ProjectFolder
from dagster_project.project.ledger.claims import ledger_inputs, read_ledger
from dagster_project.project.versions import digest
from ingest.digests import Digests, file_digest
from ingest.errors import InputError
from ingest.fetch.manifest import MANIFEST_FILE
from ingest.progress import Progress, paced, unreported
from ingest.rasters.layers.patterns import shown
from ingest.settings import SETTINGS_FILE, Settings
from ingest.settings.load import flatten, load_settings, settings_file
from ingest.tables.walk import table_files
from ingest.threads import map_on_threads

_CODE = Path(__file__).resolve().parents[2]
ALL_FILES, TABLE_FILES, RASTER_FILES, ALL_SETTINGS = (
    "project.files",
    "project.tables",
    "project.rasters",
    "raw.settings",
)
LEDGER_FILES = "project.ledger"


@dataclass(frozen=True)
class Snapshot:
    """The project as a run found it. Publishing refuses if any of `inputs`, the files' digests, has changed since."""

    settings: Settings
    inputs: dict[str, str]
    kinds: dict[str, list[str]]

    @cached_property
    def settings_rows(self) -> dict[str, str]:
        return flatten(self.settings)

    @cached_property
    def versions(self) -> dict[str, str]:
        """The data version of each kind of file, of the settings, and of each of their sections."""
        files = {kind: digest({name: self.inputs[name] for name in names}) for kind, names in self.kinds.items()}
        sections = self.settings.model_dump(mode="json")
        settings = {f"settings.{name}": digest(values) for name, values in sections.items()}
        return files | {ALL_SETTINGS: digest(sections)} | settings


def take_snapshot(folder: ProjectFolder, progress: Progress = unreported) -> Snapshot:
    # Hashed before it is read, so that an edit in between counts as one made during the run.
    settings_digest = file_digest(settings_file(folder.root))
    settings = load_settings(folder.root)
    kinds = _files_by_kind(folder, settings)
    inputs = _digests(folder, kinds[ALL_FILES], progress) | {SETTINGS_FILE: settings_digest}
    ledger = ledger_inputs(read_ledger(folder))
    names = {kind: list(paths) for kind, paths in kinds.items()}
    names |= {ALL_FILES: [*names[ALL_FILES], *ledger], LEDGER_FILES: list(ledger)}
    return Snapshot(settings, inputs | ledger, names)


def input_paths(folder: ProjectFolder, settings: Settings) -> dict[str, Path]:
    """Every input but the ledger, by its name: relative inside the project folder, absolute outside it."""
    return _files_by_kind(folder, settings)[ALL_FILES]


def input_digests(folder: ProjectFolder, settings: Settings) -> dict[str, str]:
    return _digests(folder, input_paths(folder, settings), unreported) | ledger_inputs(read_ledger(folder))


def require_inputs(folder: ProjectFolder, settings: Settings, expected: Mapping[str, str], otherwise: str) -> None:
    """Raises InputError for the first file that differs from `expected`. `otherwise` follows "it was changed"."""
    for name, change in changes(expected, input_digests(folder, settings)).items():
        raise InputError(f"it was {change} {otherwise}", name)


def changes(before: Mapping[str, str], after: Mapping[str, str]) -> dict[str, str]:
    """Each name whose value differs, and whether it was added, removed or changed."""
    return {
        name: "added" if name not in before else "removed" if name not in after else "changed"
        for name in sorted({*before, *after})
        if before.get(name) != after.get(name)
    }


@cache
def code_digest() -> str:
    """Tells one state of treeledger's own Python and SQL from another, between releases too."""
    modules = [path for package in ("dagster_project", "ingest", "ml") for path in (_CODE / package).rglob("*.*")]
    files = [path for path in sorted(modules) if path.suffix in (".py", ".html", ".css", ".js", ".toml")]
    return hashlib.sha256(b"".join(path.read_bytes() for path in [*files, *project_files().values()])).hexdigest()


def _files_by_kind(folder: ProjectFolder, settings: Settings) -> dict[str, dict[str, Path]]:
    tables = [path for path, _ in table_files(folder.root, settings)]
    models = [path for path in project_files(folder).values() if not path.is_relative_to(PACKAGED_PROJECT)]
    rasters = []
    if settings.rasters or settings.scenes:
        from ingest.rasters.files import raster_inputs

        rasters = raster_inputs(folder.root, settings)
    everything = [folder.root / SETTINGS_FILE, folder.root / MANIFEST_FILE, *tables, *models, *rasters]
    kinds = {ALL_FILES: everything, TABLE_FILES: tables, RASTER_FILES: rasters}
    return {kind: _named(folder.root, paths) for kind, paths in kinds.items()}


def _named(root: Path, paths: Iterable[Path]) -> dict[str, Path]:
    named = {shown(root, path): path for path in paths if path.is_file()}
    return dict(sorted(named.items()))


def _digests(folder: ProjectFolder, paths: Mapping[str, Path], progress: Progress) -> dict[str, str]:
    with Digests(folder.cache) as digests:
        found = paced("Hashing the input files", map_on_threads(digests.of, paths.values()), [1] * len(paths), progress)
        return dict(zip(paths, found, strict=True))
