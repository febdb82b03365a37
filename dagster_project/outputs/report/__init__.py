"""`report.html`: one offline page, made from the published warehouse."""

from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from dagster_project.outputs import wording
from dagster_project.outputs.marts import Marts, open_marts
from dagster_project.outputs.report import (
    audit,
    benefits,
    claims,
    corrections,
    design,
    field,
    findings,
    interpretations,
    ledger,
    maps,
    model,
    next_steps,
    standards,
)
from dagster_project.outputs.report.overview import overview

# What a manager reads, after the first screen.
_BRIEF = (next_steps.section, claims.section, ledger.section)
# The verifier's detail, each section folded under what it holds.
_FOLDED = {
    claims.checks: "Each check, what drives the predicted change, and what revisits would unlock",
    ledger.details: "What each claim added and why, the vintages, and the digests",
    benefits.section: "Gains, losses and deductions by stratum and period",
    standards.remote_sensing: "Each stratum's mean biomass and its uncertainty",
    standards.inventory: "Stocks, gains and losses on the plots",
    standards.plantings: "Survival, stocks and removals of planted trees",
    maps.section: "The farms and plots, for print",
    design.section: "How the plots were chosen",
    findings.section: "Errors, warnings and notes, by kind and by collector",
    corrections.section: "Each record that was changed or confirmed, with its reason",
    field.section: "Plots, equations, species and wood density",
    model.section: "How well the predictions match the plots",
    audit.compliance: "Each requirement of the standards, and whether the data meet it",
    interpretations.section: "Where a standard leaves room, and how it is read",
    audit.provenance: "Stages, settings, data sources and input files",
}


def write_report(warehouse: Path, target: Path) -> None:
    with open_marts(warehouse) as marts:
        target.write_text(render_report(marts), encoding="utf-8")


def render_report(marts: Marts) -> str:
    templates = Environment(
        loader=PackageLoader(__name__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.globals["amount"] = wording.amount
    return templates.get_template("report.html").render(
        project=marts.project_name,
        is_synthetic=marts.is_synthetic,
        has_map='"map"' not in marts.settings.get("run.skip_outputs", ""),
        overview=overview(marts),
        brief=[section for make in _BRIEF if (section := make(marts))],
        folded=[(section, gist) for make, gist in _FOLDED.items() if (section := make(marts))],
        credits=audit.credits(marts),
        fingerprint=audit.fingerprint(marts),
        version=version("treeledger"),
        wording=wording,
    )
