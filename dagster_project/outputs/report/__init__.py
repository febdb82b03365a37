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
    maps,
    model,
    standards,
)
from dagster_project.outputs.report.overview import overview

_SECTIONS = (
    claims.section,
    maps.section,
    benefits.section,
    standards.remote_sensing,
    standards.inventory,
    standards.plantings,
    design.section,
    findings.section,
    corrections.section,
    field.section,
    model.section,
    audit.compliance,
    interpretations.section,
    audit.provenance,
)


def write_report(warehouse: Path, target: Path) -> None:
    with open_marts(warehouse) as marts:
        target.write_text(render_report(marts), encoding="utf-8")


def render_report(marts: Marts) -> str:
    templates = Environment(
        loader=PackageLoader(__name__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    sections = [section for make in _SECTIONS if (section := make(marts))]
    return templates.get_template("report.html").render(
        project=marts.project_name,
        is_synthetic=marts.is_synthetic,
        overview=overview(marts),
        sections=sections,
        fingerprint=audit.fingerprint(marts),
        version=version("treeledger"),
        wording=wording,
    )
