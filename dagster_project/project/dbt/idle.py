"""Finds the dbt models that are bound to be empty, so that a stage without inputs costs next to nothing."""

from collections.abc import Callable, Collection
from functools import cache

from dagster_project.project.catalog import Catalog, Relation
from dagster_project.project.dbt.workspace import CUSTOM


def idle_nodes(
    catalog: Catalog, selected: Collection[str], settings: Collection[str], is_empty: Callable[[Relation], bool]
) -> set[str]:
    """The selected models and tests that need not run.

    One is idle when all that it reads is empty. A model is also idle when all that its `meta.empty_without` lists is
    absent: sources without rows, and `[settings]` that are not set. The user's own always run.
    """

    @cache
    def is_absent(name: str) -> bool:
        if name.startswith("["):
            return not any(f"{key}.".startswith(f"{name.strip('[]')}.") for key in settings)
        return is_empty(catalog.by_name[name])

    @cache
    def is_idle(node: str) -> bool:
        if CUSTOM in catalog.nodes[node]["fqn"]:
            return False
        if model := catalog.by_id.get(node):
            if not model.types or not all(model.types.values()):
                return False
            if (needs := model.meta.get("empty_without")) and all(map(is_absent, needs)):
                return True
        parents = catalog.parents(node)
        return bool(parents) and all(
            is_idle(parent) if parent in selected else is_absent(catalog.by_id[parent].name) for parent in parents
        )

    return set(filter(is_idle, selected))
