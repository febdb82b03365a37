"""`map.html`: one offline page on which to find any farm, made from the published warehouse."""

import base64
import gzip
import hashlib
import json
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from jinja2 import Environment, PackageLoader, StrictUndefined

from dagster_project.outputs import wording
from dagster_project.outputs.claim import programme_claim
from dagster_project.outputs.map.cells import cell_tables
from dagster_project.outputs.map.places import Tables, farm_tables, flag_farms, plot_tables
from dagster_project.outputs.marts import Marts, open_marts
from ingest.settings.project import MapSettings
from ml.change.reasons import EXPLANATIONS

_SCRIPTS = ("data.js", "colours.js", "canvas.js", "details.js", "page.js")


def write_map(warehouse: Path, target: Path) -> None:
    with open_marts(warehouse) as marts:
        target.write_text(render_map(marts), encoding="utf-8")


def render_map(marts: Marts) -> str:
    from bokeh.resources import Resources

    settings = MapSettings.model_validate(
        {key.removeprefix("map."): value for key, value in marts.settings.items() if key.startswith("map.")}
    )
    own = "\n".join((files(__name__) / "templates" / name).read_text(encoding="utf-8") for name in _SCRIPTS)
    library = Resources(mode="inline", components=["bokeh", "bokeh-api"], log_level="error", minified=True).js_raw
    scripts = ["\n".join(library), own]
    tiles = urlsplit(settings.tiles)
    templates = Environment(
        loader=PackageLoader(__name__), autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return templates.get_template("map.html").render(
        project=marts.project_name,
        is_synthetic=marts.is_synthetic,
        claim=programme_claim(marts),
        settings=settings,
        tile_host=tiles.hostname,
        tile_origin=f"{tiles.scheme}://{tiles.netloc}" if settings.tiles else "",
        data=_packed(_contents(marts, settings)),
        scripts=scripts,
        script_hashes=[base64.b64encode(hashlib.sha256(script.encode()).digest()).decode() for script in scripts],
        wording=wording,
    )


def _contents(marts: Marts, settings: MapSettings) -> dict[str, Any]:
    flag_farms(marts)
    is_whole = marts.count("areas") <= settings.max_farms
    tables: Tables = farm_tables(marts, settings.max_farms, is_whole) | plot_tables(marts, settings.max_farms)
    totals = marts.one(
        """
        select
            (select count(*) from areas where role is distinct from 'control') as farms,
            (select count(*) from flagged_farms) as flagged,
            (select count(distinct plot_id) from all_plots) as plots,
            exists (from stratum_claims where evidence = 'unchecked') as is_unchecked,
            (select coalesce(list(distinct year order by year), []) from (select distinct year from area_predictions))
                as years
        """
    )
    remedies = marts.rows("select code, min(remedy) as remedy from findings group by code order by code")
    return {
        "tables": tables if is_whole else tables | cell_tables(marts),
        "totals": vars(totals) | {"is_whole": is_whole, "has_claims": marts.count("area_claims") > 0},
        "reasons": {
            reason.name.lower(): [wording.withheld_label(reason.name.lower(), 0), explanation]
            for reason, explanation in EXPLANATIONS.items()
        },
        "kinds": {row.code: [wording.sentence(row.code), row.remedy] for row in remedies},
        "evidence": wording.EVIDENCE,
        "tiles": settings.tiles,
    }


def _packed(contents: dict[str, Any]) -> str:
    """A third of the size of the JSON, and nothing in it that HTML could mistake for its own."""
    text = json.dumps(contents, separators=(",", ":"), allow_nan=False, default=lambda column: column.to_pylist())
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=2, mtime=0)).decode()
