"""Joins the packaged dbt project with the user's own models, outside the installation, and caches its manifest."""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

import platformdirs
import yaml
from filelock import FileLock

from dagster_project.project.folder import ProjectFolder
from ingest.errors import InputError

_HERE = Path(__file__).resolve().parents[2]
PACKAGED_PROJECT = _HERE / "dbt" if (_HERE / "dbt" / "dbt_project.yml").exists() else _HERE.parent / "dbt"
USER_FOLDERS = ("models", "macros", "tests")
CUSTOM = "custom"
_SUFFIXES = {".sql", ".yml", ".yaml", ".md", ".csv"}
_MANIFESTS_KEPT = 20


def project_files(folder: ProjectFolder | None = None) -> dict[str, Path]:
    """The files of the dbt project, by their place in it."""
    trees = {name: PACKAGED_PROJECT / name for name in (*USER_FOLDERS, "seeds")}
    if folder:
        trees |= {f"{name}/{CUSTOM}": folder.root / name for name in USER_FOLDERS}
    files = {name: PACKAGED_PROJECT / name for name in ("dbt_project.yml", "profiles.yml")}
    for place, tree in trees.items():
        for path in sorted(tree.rglob("*")):
            if path.suffix in _SUFFIXES and not path.name.startswith(".") and path.is_file():
                files[f"{place}/{path.relative_to(tree).as_posix()}"] = path
    return files


def as_user_sees(message: str) -> str:
    """Name the user's models by their place in the project folder."""
    for name in USER_FOLDERS:
        message = message.replace(f"{name}/{CUSTOM}/", f"{name}/")
    return message


def prepare_workspace(folder: ProjectFolder, database_settings: Mapping[str, str]) -> None:
    """Make `folder.dbt` a plain dbt project whose profile points at the working database."""
    _mirror(project_files(folder), folder.dbt, folder.database, database_settings)


def parsed_manifest(folder: ProjectFolder | None = None) -> dict:
    """The manifest of the dbt project. Parsing takes seconds, so projects with the same models share the result."""
    return _manifest(folder, project_files(folder), ())


def compiled_manifest(folder: ProjectFolder, select: Sequence[str]) -> dict:
    """The manifest of the packaged models, in which the selected ones have their `compiled_code`."""
    return _manifest(folder, project_files(), select)


def _manifest(folder: ProjectFolder | None, files: Mapping[str, Path], select: Sequence[str]) -> dict:
    digest = hashlib.sha256(f"{version('dbt-core')} {version('dbt-duckdb')} {select}".encode())
    for place, path in {"": Path(__file__), **files}.items():
        digest.update(f"\0{place}\0".encode() + path.read_bytes())
    cached = user_cache(folder) / "manifests" / f"{digest.hexdigest()[:24]}.json"
    if manifest := _read_intact(cached):
        return manifest
    workspace = user_cache(folder) / f"parse-{hashlib.sha256(bytes(PACKAGED_PROJECT)).hexdigest()[:12]}"
    with FileLock(workspace.with_suffix(".lock")):
        if manifest := _read_intact(cached):
            return manifest
        content = _parse(files, workspace, select)
        cached.parent.mkdir(exist_ok=True)
        cached.write_bytes(hashlib.sha256(content).hexdigest().encode() + content)
        with suppress(OSError):
            for old in sorted(cached.parent.iterdir(), key=os.path.getmtime)[:-_MANIFESTS_KEPT]:
                old.unlink()
    return json.loads(content)


def user_cache(folder: ProjectFolder | None) -> Path:
    """The cache that a user's projects share; the project's own where the home folder cannot be written."""
    with suppress(OSError):
        cache = platformdirs.user_cache_path("treeledger", ensure_exists=True)
        if os.access(cache, os.W_OK):
            return cache
    cache = folder.cache if folder else Path(tempfile.mkdtemp())
    cache.mkdir(parents=True, exist_ok=True)
    return cache


def _read_intact(cached: Path) -> dict | None:
    """A cached manifest starts with its own SHA-256, so that a damaged one is parsed again."""
    with suppress(OSError):
        stored = cached.read_bytes()
        if hashlib.sha256(stored[64:]).hexdigest().encode() == stored[:64]:
            return json.loads(stored[64:])
    return None


def _parse(files: Mapping[str, Path], workspace: Path, select: Sequence[str]) -> bytes:
    from dagster_project.project.dbt.runner import invoke

    _mirror(files, workspace, workspace / "working.duckdb", {})
    result = invoke(["parse"], workspace)
    if not result.success:  # a partial parse can trip over what the last one left, such as a test that has moved
        result = invoke(["parse", "--no-partial-parse"], workspace)
    if not result.success:
        raise InputError(as_user_sees(f"dbt cannot read the models. {result.exception}"))
    manifest = result.result
    if select:  # which adds the compiled SQL to the manifest's nodes
        compiled = invoke(["compile", "--indirect-selection=empty", "--select", *select], workspace, manifest)
        if compiled.exception:
            raise compiled.exception
    manifest.files = {}  # only a partial parse needs them
    manifest.build_parent_and_child_maps()
    graph = {"parent_map": manifest.parent_map, "child_map": manifest.child_map}
    return json.dumps(manifest.to_dict(omit_none=False) | graph, default=str).encode()


def _mirror(files: Mapping[str, Path], workspace: Path, database: Path, settings: Mapping[str, str]) -> None:
    for name in (*USER_FOLDERS, "seeds"):
        shutil.rmtree(workspace / name, ignore_errors=True)
    for place, source in files.items():
        target = workspace / place
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
    profile = yaml.safe_load(files["profiles.yml"].read_bytes())
    # dbt renders the profile as Jinja and puts settings into SQL unescaped.
    path = "{% raw %}" + str(database) + "{% endraw %}"
    profile["treeledger"]["outputs"]["working"] |= {"path": path, "settings": dict(settings), "keep_open": False}
    (workspace / "profiles.yml").write_text(yaml.safe_dump(profile), encoding="utf-8")
