"""Deprecated: declare an asset with `dagster.multi_asset`, as CONTRIBUTING.md shows."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import dagster as dg

from dagster_project.defs.inputs import OBSERVED
from dagster_project.defs.resources import OpenProject
from dagster_project.defs.tables import NOTES, Results, Run, Stage, Status, table_specs, unless_fresh

__all__ = ["Outcome", "Stage", "Status", "step"]


@dataclass
class Outcome:
    """The arguments of `Run.store`."""

    tables: Mapping[str, Any] = field(default_factory=dict)
    findings: Sequence[Any] = ()
    stages: Sequence[Stage] = ()


def step(
    *, group: str, reads: Sequence[str], writes: Sequence[str]
) -> Callable[[Callable[[Run], Outcome]], dg.AssetsDefinition]:
    """Makes a function an asset. It may read any file or setting, so a change to any makes it stale."""
    warnings.warn("@step is deprecated. Use @dagster.multi_asset; see CONTRIBUTING.md.", DeprecationWarning, 2)

    def declare(function: Callable[[Run], Outcome]) -> dg.AssetsDefinition:
        def asset(context: dg.AssetExecutionContext, project: OpenProject) -> Results:
            run = Run(context, project)
            run.settings = project.settings
            return run.store(**vars(function(run)))

        asset.__name__, asset.__doc__ = function.__name__, function.__doc__
        specs = table_specs(group, [*reads, *OBSERVED], [*writes, f"{NOTES}.{function.__name__}"])
        return dg.multi_asset(specs=specs)(unless_fresh(asset))

    return declare
