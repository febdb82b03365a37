"""What to do next, ranked by the tonnes at stake. The summary names the first step, and the report lists them all."""

from collections.abc import Iterator
from dataclasses import dataclass

from dagster_project.outputs.headlines import control_count, design_counts, finding_counts, other_standards
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import amount, counted, one_line, some, spread

# A campaign is advised at the smallest size that gains this share of what the largest would.
_ENOUGH_OF_THE_GAIN = 0.8
_LEAST_TCO2E = 0.05
_MAX_REASON_CHARACTERS = 300
# Reasons for withholding a farm that someone can mend: (reasons, what to do with so many farms, how).
_MENDABLE = (
    (
        ("no_prediction", "no_start_prediction"),
        "Add the missing years of {}",
        "They lack imagery or predictions for a year that the check needs.",
    ),
    (
        ("unsupported_prediction", "unsupported_jump"),
        "Look into {} whose prediction no plot supports",
        "Look at their predictors for a slip, or measure plots on them.",
    ),
    (
        ("overlap", "duplicate"),
        "Settle the shared land of {}",
        "It counts once. Redraw the boundaries, or remove a farm that was enrolled twice.",
    ),
    (("no_size",), "Give a boundary or a size to {}", "Without one a farm claims nothing."),
)
_PROJECTED, _NET = "more to claim, projected", "of PU008's net, withheld"


@dataclass(frozen=True)
class Action:
    """`stake` says what kind of tonnes `tco2e` are, and follows the figure."""

    title: str
    detail: str
    tco2e: float | None = None
    stake: str = ""

    def __str__(self) -> str:
        stake = f" ({amount(self.tco2e)} tCO2e {self.stake})" if self.tco2e else ""
        return f"{self.title}{stake}. {self.detail}"


def actions(marts: Marts) -> list[Action]:
    """Steps whose worth cannot be told come last, unless there are no tonnes yet."""
    if not marts.count("programme_claim"):
        steps = [*_errors(marts), *(list(_sample(marts)) or _towards_a_claim(marts)), *_warnings(marts)]
        return steps or [Action("Keep this result for the audit", "Run `treeledger freeze DIR NAME`.")]
    strata = marts.rows("from stratum_claims order by stratum")
    steps = [*_evidence(marts, strata), *_losses(marts, strata), *_farms(marts), *_validation(marts, strata)]
    steps += [*_claiming(marts), *_errors(marts), *_sample(marts), *_warnings(marts)]
    return sorted(steps, key=lambda step: -(step.tco2e or 0))


def _notable(tco2e: float | None) -> float | None:
    return tco2e if tco2e and tco2e >= _LEAST_TCO2E else None


def _where(chosen: list[Row], strata: list[Row]) -> str:
    return f" in {some([row.stratum for row in chosen])}" if len(chosen) < len(strata) else ""


def _evidence(marts: Marts, strata: list[Row]) -> Iterator[Action]:
    fewest = marts.settings["claims.min_plots"]
    how = f"Measure the same plots in two years on at least {fewest} farms a stratum, or add {fewest} control areas."
    if unchecked := [row for row in strata if row.evidence == "unchecked"]:
        tco2e = _notable(sum(row.claimable_tco2e for row in unchecked))
        yield Action(f"Check the change{_where(unchecked, strata)}", how, tco2e, "claimed unchecked")
    campaigns = marts.rows(
        f"""
        select distinct on (stratum) * from (
            from revisit_value semi join (from stratum_claims where evidence != 'unchecked') using (stratum)
            qualify extra_claimable_tco2e >= greatest(
                {_LEAST_TCO2E}, {_ENOUGH_OF_THE_GAIN} * max(extra_claimable_tco2e) over (partition by stratum)
            )
        )
        order by stratum, n_plots
        """
    )
    if campaigns:
        yield _campaign(campaigns, strata)
    rest = [row for row in strata if row.stratum not in {campaign.stratum for campaign in campaigns}]
    if lacking := [row for row in rest if row.evidence == "none"]:
        tco2e = _notable(sum(max(row.net_tco2e, 0) for row in lacking))
        yield Action(f"Unlock a claim{_where(lacking, strata)} with evidence of the change", how, tco2e, _NET)
    if waiting := [row for row in rest if row.checked_to_year and row.checked_to_year < row.last_year]:
        title = f"Bring the check up to {max(row.last_year for row in waiting)}{_where(waiting, strata)}"
        tco2e = _notable(sum(max(row.pending_tco2e, 0) for row in waiting))
        yield Action(title, "Measure the plots again, or give the control areas that year.", tco2e, _NET)


def _campaign(campaigns: list[Row], strata: list[Row]) -> Action:
    years = spread(*(str(extreme(row.end_year for row in campaigns)) for extreme in (min, max)))
    last_years = {row.stratum: row.last_year for row in strata}
    sizes = some([f"{row.n_plots:,} in {row.stratum}" for row in campaigns]) if len(strata) > 1 else "them"
    detail = f"Take {sizes} from the top of exports/revisit_pack/"
    detail += ", and add that year's imagery. " if any(r.end_year > last_years[r.stratum] for r in campaigns) else ". "
    is_checked = all(row.basis == "checked_change" for row in campaigns)
    detail += f"The figure holds if {'growth goes on as measured' if is_checked else 'they confirm the imagery'}."
    title = f"Remeasure {counted(sum(row.n_plots for row in campaigns), 'plot')} for {years}"
    return Action(title, detail, sum(row.extra_claimable_tco2e for row in campaigns), _PROJECTED)


def _losses(marts: Marts, strata: list[Row]) -> Iterator[Action]:
    if losing := [row for row in strata if row.loss_tco2e]:
        title = f"Find the cause of the loss{_where(losing, strata)}"
        detail = "It counts against any gain elsewhere. On the map, colour the farms by their change."
        yield Action(title, detail, sum(row.loss_tco2e for row in losing), "lost")
    if any(row.felled_ha for row in strata):
        count = marts.value("select count(*) from area_claims where withheld_reason = 'felled'")
        tco2e = _notable(-sum(row.felled_tco2e or 0 for row in strata))
        detail = "Or look at their images for cloud. Their loss counts against their stratum."
        yield Action(f"Visit {counted(count, 'farm')} that the imagery shows as felled", detail, tco2e, "lost")


def _farms(marts: Marts) -> Iterator[Action]:
    """Withheld land is valued at its stratum's claim per hectare, and where nothing is claimed yet at its own net."""
    has_claim = marts.value("select claimable_tco2e > 0 from programme_claim")
    reasons = marts.rows(
        """
        select
            withheld_reason as reason, sum(farms) as farms, sum(net order by stratum) as net,
            coalesce(sum(ha * (claimable_tco2e - set_off_tco2e) / nullif(eligible_ha, 0) order by stratum), 0) as alike
        from (
            select
                stratum, withheld_reason, count(*) as farms,
                sum(if(eligible_ha < area_ha, area_ha - eligible_ha, area_ha)) as ha,
                sum(net_tco2e * if(eligible_ha < area_ha, 1 - eligible_ha / area_ha, 1)) as net
            from area_claims where withheld_reason in (select unnest(?)) group by all
        )
        join stratum_claims using (stratum) group by reason order by reason
        """,
        [code for codes, _, _ in _MENDABLE for code in codes],
    )
    for codes, title, detail in _MENDABLE:
        if rows := [row for row in reasons if row.reason in codes]:
            tco2e = sum(row.alike if has_claim else row.net or 0 for row in rows)
            stake = "more, if they are like the rest" if has_claim else _NET
            farms = counted(sum(row.farms for row in rows), "farm")
            yield Action(title.format(farms), f"{detail} The map flags them.", _notable(tco2e), stake)


def _validation(marts: Marts, strata: list[Row]) -> Iterator[Action]:
    """More validation plots raise a claim only where PU008's deduction, and not the check's interval, limits it."""
    if unrated := marts.rows(
        """
        from stratum_claims anti join (from stratum_uncertainty where stock_uncertainty is not null) using (stratum)
        order by stratum
        """
    ):
        detail = "Without enough of them PU008 gives no uncertainty, and nothing can be claimed."
        tco2e = _notable(sum(max(row.lower_tco2e or 0, 0) for row in unrated))
        yield Action(f"Measure validation plots{_where(unrated, strata)}", detail, tco2e, "shown by the evidence")
    if best := marts.rows(
        f"""
        select distinct on (stratum) * from validation_plot_value
        semi join (from stratum_claims where claimable_tco2e > 0) using (stratum)
        anti join (from withheld_carbon where reason = 'sampling_error' and tco2e > 0) using (stratum)
        where extra_net_tco2e >= {_LEAST_TCO2E} order by stratum, extra_plots
        """
    ):
        title = f"Measure {sum(row.extra_plots for row in best):,} more validation plots{_where(best, strata)}"
        tco2e = sum(row.extra_net_tco2e for row in best)
        yield Action(title, "They would lower PU008's deduction for uncertainty.", tco2e, "more of PU008's net")


def _claiming(marts: Marts) -> Iterator[Action]:
    """An unchecked figure is never advised as a claim."""
    totals = marts.one("from programme_claim")
    change = totals.claimable_tco2e
    if marts.count("ledger_claims"):
        change = float(marts.value("select coalesce(sum(tco2e), 0) from ledger_next_claim"))
    detail = "Run `treeledger claim DIR NAME`. With --dry-run it only shows what it would write."
    if _notable(-change):
        yield Action("Record the reversal in the ledger", detail, -change, "claimed and no longer there")
    elif _notable(change) and not totals.unchecked_tco2e:
        yield Action("Record the claim in the ledger", detail, change, "not yet claimed")


def _sample(marts: Marts) -> Iterator[Action]:
    if to_measure := design_counts(marts).to_measure:
        detail = "Give the crews exports/field_pack/, and put their sheets in field/."
        yield Action(f"Measure the {counted(to_measure, 'plot')} of the sample design", detail)


def _towards_a_claim(marts: Marts) -> Iterator[Action]:
    """The first thing that is missing on the way to a claim, unless the project is after another standard's figure."""
    if other_standards(marts) and not marts.count("area_predictions"):
        return
    stages = {row.stage: row for row in marts.rows("from stages where status != 'done'")}
    if marts.count("areas") == control_count(marts):
        detail = "A claim needs them. Put their boundaries in areas.geojson, or their sizes in areas.csv."
        yield Action("Add the farms", detail)
    elif not any(map(marts.count, ("predictors", "area_predictions", "model_validation"))):
        detail = "Set [fetch] years and run `treeledger fetch`, or bring your own rasters, predictors or predictions."
        yield Action("Add imagery of the farms", detail)
    elif not any(map(marts.count, ("plots", "area_predictions", "model_validation"))):
        detail = "Set [sampling] plots_per_stratum and run again for a field pack, or put your own sheets in field/."
        yield Action("Choose plots to measure", detail)
    else:
        name = "benefits" if marts.count("area_predictions") or "model" not in stages else "model"
        if stage := stages.get(name) or stages.get("claims"):
            reason = one_line(stage.reason.rstrip("."), _MAX_REASON_CHARACTERS)
            title = "Complete the biomass model" if name == "model" else "Complete the predictions"
            yield Action(title, f"A claim {reason}." if reason.startswith("needs") else f"So far, {reason}.")


def _errors(marts: Marts) -> Iterator[Action]:
    if errors := finding_counts(marts).errors:
        detail = "Each left something out of the figures. See exports/findings.xlsx for the file, row and remedy."
        yield Action(f"Settle {counted(errors, 'error')} in the data", detail)


def _warnings(marts: Marts) -> Iterator[Action]:
    if warnings := finding_counts(marts).warnings:
        detail = "A real mistake among them may be in the figures. They are listed in exports/findings.xlsx."
        yield Action(f"Review {counted(warnings, 'warning')}", detail)
