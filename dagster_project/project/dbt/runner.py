"""Invokes dbt in this process, which saves its start-up and its parse each time."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from dbt.cli.main import cli, dbtRunner
from dbt.contracts.graph.manifest import Manifest


def runnable_manifest(manifest: dict, workspace: Path) -> Manifest:
    """A cached manifest as dbt's own object, with its seeds read from `workspace`."""
    loaded = Manifest.from_dict(manifest)
    for node in loaded.nodes.values():
        if hasattr(node, "root_path"):
            node.root_path = str(workspace)
    loaded.build_flat_graph()
    return loaded


def invoke(
    arguments: Sequence[str],
    workspace: Path,
    manifest: Manifest | None = None,
    on_event: Callable[[Any], None] | None = None,
) -> Any:
    """Run one quiet dbt command and return its `dbtRunnerResult`."""
    places = {"project-dir": workspace, "profiles-dir": workspace, "log-path": workspace / "logs"}
    flags = [f"--{name}={path}" for name, path in places.items()]
    flags += ["--target=working", "--log-level=none", "--log-level-file=info", "--no-write-json", "--no-use-colors"]
    # A shell set up for other dbt work must not steer a run: DBT_EMPTY alone would empty every table.
    declared = [option.envvar or [] for option in cli.commands[arguments[0]].params]
    variables = [name for names in declared for name in ([names] if isinstance(names, str) else names)]
    foreign = {name: os.environ.pop(name) for name in variables if name in os.environ}
    try:
        return dbtRunner(manifest, [on_event] if on_event else []).invoke([*arguments, *flags])
    finally:
        os.environ.update(foreign)
