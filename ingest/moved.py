"""Keeps the import paths of earlier releases working. Each old name gives the very module that has the new one."""

import importlib
import sys
from collections.abc import Sequence
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

# (old package, new package): the modules and packages that went from one to the other under the same name.
_REGROUPED = {
    ("ingest.rasters", "ingest.rasters.images"): (
        "cog file_image grid header image mosaic selection slope tiff_blocks truncation vector"
    ),
    ("ingest.rasters", "ingest.rasters.layers"): "composite declared layer monthly patterns review",
    ("ingest.rasters", "ingest.rasters.sentinel"): (
        "biophysical scene scene_files scene_metadata scenes sentinel1 sentinel2 speckle swath"
    ),
    ("ingest.rasters", "ingest.rasters.zonal"): (
        "coverage engine outlines ragged statistics_rows stitch store sums tile_cache tile_task workers "
        "zone_table zones"
    ),
    ("ingest.tables", "ingest.tables.formats"): (
        "decoding delimited files limits merged parquet sheet workbook workbook_scan"
    ),
    ("ingest.tables", "ingest.tables.headings"): "header_rows headers layout recognise units unread vocabulary",
    ("ingest.tables", "ingest.tables.records"): "convert copies data_rows keys rows spelling stems visits wood_density",
    ("ingest.tables", "ingest.tables.values"): "arrays cells dates numbers ranges text",
    ("dagster_project", "dagster_project.cli"): "dbt_command demo pipeline terminal ui",
    ("dagster_project", "dagster_project.defs"): "automation definitions instance step",
    ("dagster_project", "dagster_project.outputs"): (
        "explain exports field_pack headlines marts report summary wording"
    ),
    ("dagster_project", "dagster_project.project"): (
        "catalog errors folder generate_sources input_files input_tables memory publish sampling sql warehouse"
    ),
}
_RENAMED = {
    "assets": "defs",
    "assets.common": "defs.tables",
    "code_location": "defs.definitions",
    "dbt_build": "project.dbt.build",
    "dbt_runner": "project.dbt.runner",
    "dbt_workspace": "project.dbt.workspace",
    "idle": "project.dbt.idle",
    "publish.output": "outputs.publish",
    "results": "outputs",
    "results.diff": "cli.diff",
    "results.frozen": "project.frozen",
    "run_context": "defs.tables",
    "session": "project.memory",
    "steps": "defs",
}
MOVED = {f"{old}.{name}": f"{new}.{name}" for (old, new), names in _REGROUPED.items() for name in names.split()}
MOVED |= {f"dagster_project.{old}": f"dagster_project.{new}" for old, new in _RENAMED.items()}


def new_name(name: str) -> str | None:
    """Where a module is now, if it or a package above it has moved."""
    old, inside = name, ""
    while old and old not in MOVED:
        old, _, last = old.rpartition(".")
        inside = f".{last}{inside}"
    return MOVED[old] + inside if old else None


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        new = new_name(name)
        return ModuleSpec(name, self, loader_state=new) if new else None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        sys.modules[module.__name__] = importlib.import_module(module.__spec__.loader_state)


def forward_old_imports() -> None:
    sys.meta_path.insert(0, _Forwarder())
