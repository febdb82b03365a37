"""`treeledger explain`: a calculation with its stored numbers, down to the rows of the field sheets."""

from pathlib import Path

from dagster_project.outputs.explain.area import explain_area
from dagster_project.outputs.explain.lookup import KINDS, find
from dagster_project.outputs.explain.page import Page
from dagster_project.outputs.explain.plant import explain_plant
from dagster_project.outputs.explain.plot import explain_plot, explain_subplot
from dagster_project.outputs.marts import open_marts
from dagster_project.outputs.wording import SYNTHETIC

__all__ = ["KINDS", "explain"]

_EXPLAIN = {
    "area": explain_area,
    "plot": explain_plot,
    "subplot": explain_subplot,
    "plant": explain_plant,
    "group": explain_plant,
}


def explain(warehouse: Path, identifier: str, kind: str | None = None, survey: str | None = None) -> str:
    """Every figure is read from the warehouse. None is worked out again, so this shows what was published."""
    with open_marts(warehouse) as marts:
        subject = find(marts, identifier, kind, survey)
        page = Page(
            f"{subject.kind.capitalize()} {subject.id}" + (f", survey {subject.survey}" if subject.survey else "")
        )
        if marts.is_synthetic:
            page.say(SYNTHETIC)
        _EXPLAIN[subject.kind](page, marts, subject)
    return str(page)
