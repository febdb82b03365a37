"""What to do next."""

from dagster_project.outputs.actions import actions
from dagster_project.outputs.marts import Marts
from dagster_project.outputs.report.blocks import Section, Steps


def section(marts: Marts) -> Section | None:
    if not (steps := actions(marts)):
        return None
    has_tonnes = any(step.tco2e for step in steps)
    lead = "The steps are ranked by the tonnes at stake, which are of different kinds and do not add up." * has_tonnes
    return Section("next", "What to do next", lead, [Steps(steps)])
