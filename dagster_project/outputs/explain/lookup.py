"""Finds the one area, plot, subplot, plant or group that an id names."""

import shlex

from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import one_line
from ingest.errors import InputError

KINDS = ("area", "plot", "subplot", "plant", "group")

_MAX_CANDIDATES = 15
_SUGGESTIONS = 5
_NEAR_THE_ID = "starts_with(lower($1), lower(plot_id) || '/') or plant_id = $1"
# Ids may hold slashes themselves, so whole ids are compared and none is split. A sample's tag leads to its group.
_NAMED = f"""
    select 'area' as kind, area_id as id, area_id from areas
    union all by name
    select 'plot' as kind, plot_id as id, survey, plot_id from plots
    union all by name
    select 'subplot' as kind, plot_id || '/' || subplot_id as id, survey, plot_id, subplot_id
    from subplots where not is_whole_plot
    union all by name
    select
        if(is_group, 'group', 'plant') as kind,
        concat_ws('/', plot_id, if(is_whole_plot, null, subplot_id), owner) as id,
        survey, plot_id, subplot_id, owner as plant_id, tag
    from (
        select survey, plot_id, subplot_id, is_group, plant_id as owner, plant_id as tag
        from plants where {_NEAR_THE_ID}
        union all
        select survey, plot_id, subplot_id, true, group_id, plant_id from group_samples where {_NEAR_THE_ID}
    )
    left join subplots using (survey, plot_id, subplot_id)
"""
_DISTINCT = f"select distinct * exclude (tag) from ({_NAMED})"


def find(marts: Marts, identifier: str, kind: str | None, survey: str | None) -> Row:
    """A whole id outranks a plant's short ones, which are PLOT/PLANT and PLANT."""
    if kind is not None and kind not in KINDS:
        raise InputError(f'"{kind}" is not a kind. Use one of: {", ".join(KINDS)}.')
    spellings = "id, plot_id || '/' || subplot_id || '/' || tag, plot_id || '/' || tag, tag"
    matches = marts.rows(f"{_DISTINCT} where $1 in ({spellings}) order by id, kind, survey", identifier)
    if not matches:
        order = "jaro_winkler_similarity(lower(id), lower($1)) desc, id, kind, survey"
        nearest = marts.rows(f"from ({_DISTINCT}) order by {order} limit {_SUGGESTIONS}", identifier)
        advice = f"The nearest are:\n{_listed(nearest)}" if nearest else "This result has none."
        raise InputError(f'No area, plot, subplot or plant has the id "{one_line(identifier)}". {advice}')
    wanted = [match for match in matches if survey is None or match.survey == survey]
    if kind:
        wanted = [match for match in wanted if match.kind == kind] or [
            match for match in wanted if (kind, match.kind) == ("plant", "group")
        ]
    wanted = [match for match in wanted if match.id == identifier] or wanted
    if not wanted:
        asked = (kind or "plot, subplot or plant") + (f' of survey "{one_line(survey)}"' if survey is not None else "")
        raise InputError(f'No {asked} has the id "{one_line(identifier)}". It names:\n{_listed(matches)}')
    if len(wanted) > 1:
        raise InputError(f'"{one_line(identifier)}" names {len(wanted):,} things. Choose one:\n{_listed(wanted)}')
    return wanted[0]


def _listed(candidates: list[Row]) -> str:
    """Each as the arguments that select it."""
    lines = [
        "  " + one_line(shlex.join([row.id, "--kind", row.kind, *(["--survey", row.survey] if row.survey else [])]))
        for row in candidates[:_MAX_CANDIDATES]
    ]
    rest = len(candidates) - len(lines)
    return "\n".join([*lines, *([f"  and {rest:,} more"] if rest else [])])
