"""The few things that put a headline figure in doubt. They go on the first screen of the summary and the report."""

from collections.abc import Iterator
from dataclasses import dataclass

from dagster_project.outputs.marts import Marts
from dagster_project.outputs.wording import amount, counted, one_line, percent, some

_NOTABLE_IMPLAUSIBLE_SHARE = 0.05
_MAX_MESSAGE_CHARACTERS = 240
# The errors of ingest/findings/holds.toml.
HOLDS = (
    *("size_is_code", "row_of_sums", "stem_too_thick", "stem_too_thin", "giant_unsupported", "too_tall_for_eq_2d"),
    *("diameters_too_large", "sizes_swapped", "basal_area_impossible", "biomass_impossible"),
    *("supplied_biomass_impossible", "diameters_too_small"),
)
_REFUSED_EVIDENCE = (
    *("implausible_survey", "survey_years_unmatched", "too_few_plots_to_check", "surveys_not_comparable"),
    *("survey_methods_differ", "too_few_controls", "controls_unlike_farms"),
)
# Findings about a stratum: code -> what to say of the strata that have it.
_OF_STRATA = {
    "imagery_shift": ("The imagery's change is not what the evidence shows", "Quote the claim, and not PU008's net."),
    "weather_drives_change": ("Weather drives the predicted change", "Name it in [extraction] site_predictors."),
    "plots_unlike_farms": ("The remeasured plots may be no fair sample", "Their imagery shows more growth."),
    "loss_outside_check": ("Plots show felling outside the check", "That loss is not set against the claim."),
}


@dataclass(frozen=True)
class Alert:
    """`title` and `detail` read on as one text. `anchor` is the section of the report that says more."""

    level: str
    anchor: str
    title: str
    detail: str = ""


def alerts(marts: Marts) -> list[Alert]:
    found = [*_claim(marts), *_held(marts), *_implausible_gain(marts), *_wood_density(marts)]
    return sorted(found, key=lambda alert: alert.level != "error")


def _claim(marts: Marts) -> Iterator[Alert]:
    if not marts.count("programme_claim"):
        return
    claim = marts.one("from programme_claim")
    if claim.unchecked_tco2e:
        title = f"{amount(claim.unchecked_tco2e)} tCO2e are claimed unchecked,"
        yield Alert("error", "claims", title, "by [claims] allow_unchecked. A wet year could make up all of it.")
    if claim.loss_tco2e:
        losing = [row.stratum for row in marts.rows("from stratum_claims where loss_tco2e > 0 order by stratum")]
        title = f"A loss of {amount(claim.loss_tco2e)} tCO2e is established"
        yield Alert("error", "claims", title, f"in {some(losing)}. It counts against any gain elsewhere.")
    if claim.unpredicted_share:
        share = percent(claim.unpredicted_share) if claim.unpredicted_share >= 0.001 else "Under 0.1%"
        title = f"{share} of the land has no prediction for the last year."
        yield Alert("error", "claims", title, "It claims nothing, and a loss there would go unseen.")
    if refused := marts.rows(
        """
        from findings semi join (from stratum_claims where checked_to_year is null) using (stratum)
        where list_contains($1, code) order by list_position($1, code), message
        """,
        _REFUSED_EVIDENCE,
    ):
        more = f" The findings have {len(refused) - 1:,} more." * (len(refused) > 1)
        detail = one_line(refused[0].message, _MAX_MESSAGE_CHARACTERS) + more
        yield Alert("warning", "findings", "Evidence could not be used.", detail)
    for code, (title, advice) in _OF_STRATA.items():
        if strata := marts.rows("select distinct stratum from findings where code = ? order by stratum", code):
            yield Alert("warning", "claims", title, f"in {some([row.stratum for row in strata])}. {advice}")


def _held(marts: Marts) -> Iterator[Alert]:
    held = marts.rows(
        """
        select code, survey, plot_id from findings where list_contains(?, code)
        order by count(*) over (partition by code) desc, code
        """,
        HOLDS,
    )
    if held:
        plots = counted(len({(row.survey, row.plot_id) for row in held}), "plot")
        kinds = some(list(dict.fromkeys(row.code.replace("_", " ") for row in held)))
        detail = f"({kinds}). Correct or confirm the records in the corrections table."
        yield Alert("error", "findings", f"What cannot be true holds all or part of {plots} out of the figures", detail)


def _implausible_gain(marts: Marts) -> Iterator[Alert]:
    """The project's share where that is notable, and else that of the worst stratum."""
    for mart in ("project_stocks", "stratum_stock_changes"):
        if not marts.has_column(mart, "implausible_gain_share"):
            continue
        notable = f"from {mart} where implausible_gain_share > {_NOTABLE_IMPLAUSIBLE_SHARE}"
        if worst := marts.first(f"{notable} order by implausible_gain_share desc, survey"):
            where = f"survey {worst.survey}" + (f" of {worst.stratum}" if mart != "project_stocks" else "")
            title = f"{percent(worst.implausible_gain_share, 0)} of the CP-AB gain rests on implausible growth,"
            detail = f'in {where}. Correct those records, or set [census] implausible_growth = "exclude".'
            yield Alert("warning", "cp-ab", title, detail)
            return


def _wood_density(marts: Marts) -> Iterator[Alert]:
    if finding := marts.first("from findings where code = 'wood_density_mostly_project_mean'"):
        share = marts.value("select sum(agb_share) from wood_density_levels where wood_density_level = 'project_mean'")
        title = f"{percent(share, 0)} of the biomass rests on the project's mean wood density."
        yield Alert("warning", "field", title, finding.remedy)
