"""The checked change: the evidence, what it lets the programme claim, and what the next campaign would add."""

from dagster_project.outputs.marts import Marts
from dagster_project.outputs.report import blocks, claim_charts
from dagster_project.outputs.report.blocks import Column, Section, Table, bar, number, percent, prose, table, text
from dagster_project.outputs.wording import EVIDENCE, amount, counted, signed

_EVIDENCE = Column("evidence", "Evidence", EVIDENCE.__getitem__, "text")
_DRIVERS_A_STRATUM = 5
_METHOD = (
    "A wet year or a new sensor moves every prediction the same way, and PU008 cannot tell that from growth. So each "
    "stratum's change is checked against plots or control areas, and the claim stops at the lower end of the 90% "
    "interval, less baseline, leakage and buffer. The method is treeledger's own, and no standard's."
)
_MAX_BRIEF_STRATA = 12
_CHART_HEIGHT = 2.4


def section(marts: Marts) -> Section | None:
    if not marts.count("stratum_claims"):
        return None
    # Without remeasured plots, the first screen has this chart already.
    intervals = claim_charts.intervals(marts, _CHART_HEIGHT) if claim_charts.has_remeasured_plots(marts) else None
    return blocks.section_of(
        "claims",
        "How sure the claim is",
        _certainty(marts),
        [_brief_strata(marts), blocks.charts(intervals, claim_charts.revisits(marts, _CHART_HEIGHT))],
    )


def checks(marts: Marts) -> Section | None:
    if not marts.count("stratum_claims"):
        return None
    tables = [_strata(marts), _withheld(marts), _checks(marts), _drivers(marts), _revisits(marts)]
    return blocks.section_of("checks", "The check of change", _METHOD, tables)


def _certainty(marts: Marts) -> str:
    claim = marts.first("from programme_claim where estimated_tco2e is not null")
    if not claim:
        return (
            "Nothing checks the change that the imagery shows, and a wet year or a new sensor could make up all of it. "
            "Plots that are measured twice, or control areas, would tell."
        )
    text = (
        f"Imagery can mistake a wet year for growth, so the claim rests on other evidence. That puts the change at "
        f"{signed(claim.estimated_tco2e)} tCO2e, and with 90% confidence between {signed(claim.lower_tco2e)} and "
        f"{signed(claim.upper_tco2e)}. No checked stratum claims more than the low end of its own interval, less any "
        "baseline, leakage and buffer."
    )
    if unchecked := claim.stratum_count - claim.checked_stratum_count:
        text += f" These figures leave out {counted(unchecked, 'stratum', 'strata')} without evidence."
    return text


def _brief_strata(marts: Marts) -> Table | None:
    return table(
        marts,
        "",
        "stratum_claims",
        """
        select *, checked_from_year || ' to ' || checked_to_year as years, claimable_tco2e - set_off_tco2e as claimable
        from stratum_claims order by claimable desc, area_ha desc, stratum
        """,
        [
            text("stratum", "Stratum"),
            _EVIDENCE,
            text("years", "Years"),
            _tonnes("predicted_tco2e", "Imagery"),
            _tonnes("estimated_tco2e", "Estimate"),
            _tonnes("lower_tco2e", "90% low"),
            _tonnes("upper_tco2e", "90% high"),
            Column("claimable", "Claimable", amount, "number"),
        ],
        "All figures are in tCO2e. A stratum is a group of like farms that is checked as one.",
        limit=_MAX_BRIEF_STRATA,
    )


def _tonnes(key: str, title: str) -> Column:
    return Column(key, title, signed, "number")


def _strata(marts: Marts) -> Table | None:
    decimals = 1 if marts.value("select max(abs(net_tco2e)) from stratum_claims") < 1000 else 0
    return table(
        marts,
        "By stratum, in tCO2e",
        "stratum_claims",
        """
        select
            stratum, evidence, checked_from_year || ' to ' || checked_to_year as years, area_ha, eligible_ha, net_tco2e,
            nullif(pending_tco2e, 0) as pending, nullif(loss_tco2e, 0) as loss,
            claimable_tco2e - set_off_tco2e as claimable, replace(shared_by, '_', ' ') as shared_by
        from stratum_claims order by stratum
        """,
        [
            text("stratum", "Stratum"),
            _EVIDENCE,
            text("years", "Checked"),
            number("area_ha", "Enrolled (ha)", 1),
            number("eligible_ha", "Eligible (ha)", 1),
            number("net_tco2e", "PU008 net", decimals),
            number("pending", "Pending", decimals),
            number("loss", "Established loss", decimals),
            number("claimable", "Claimable", decimals),
            text("shared_by", "Shared by"),
        ],
        "Claimable is after the buffer and the losses of other strata. marts.area_claims has each farm's share.",
    )


def _withheld(marts: Marts) -> Table | None:
    return table(
        marts,
        "Why tonnes are withheld",
        "withheld_carbon",
        """
        select explanation, count(*) as strata, sum(tco2e order by stratum) as tco2e
        from withheld_carbon group by explanation order by min(step)
        """,
        [prose("explanation", "Reason"), number("strata", "Strata"), bar(number("tco2e", "tCO2e", 1))],
        "PU008's net less these amounts is the claim. A negative amount adds to it: the evidence shows more than the "
        "imagery, or the net holds a loss that is outside the claim.",
    )


def _checks(marts: Marts) -> Table | None:
    return table(
        marts,
        "The checks, in tCO2e before deductions",
        "change_checks",
        "select *, start_year || ' to ' || end_year as years from change_checks order by stratum, start_year",
        [
            text("stratum", "Stratum"),
            text("years", "Years"),
            _EVIDENCE,
            number("n", "Count"),
            _tonnes("predicted_tco2e", "Imagery"),
            _tonnes("estimated_tco2e", "Estimate"),
            _tonnes("lower_tco2e", "90% low"),
            _tonnes("upper_tco2e", "90% high"),
            number("slope", "Slope", 2),
            prose("assumptions", "Taken on trust"),
        ],
    )


def _drivers(marts: Marts) -> Table | None:
    return table(
        marts,
        "Which predictors drive the predicted change",
        "change_drivers",
        f"""
        select * replace (predictor || if(is_weather, ' (weather)', '') as predictor),
            start_year || ' to ' || end_year as years
        from change_drivers
        qualify row_number() over (partition by stratum order by share desc, predictor) <= {_DRIVERS_A_STRATUM}
        order by stratum, share desc, predictor
        """,
        [
            text("stratum", "Stratum"),
            text("years", "Years"),
            text("predictor", "Predictor"),
            number("start_mean", "First mean", 3),
            number("end_mean", "Last mean", 3),
            number("change_t_ha", "Change (t/ha)", 2),
            bar(percent("share", "Share", 0)),
        ],
        f"The change that each predictor makes by itself. A stratum shows its {_DRIVERS_A_STRATUM} largest at most.",
    )


def _revisits(marts: Marts) -> Table | None:
    return table(
        marts,
        "What the next campaign would unlock, in tCO2e",
        "revisit_value",
        """
        select distinct
            stratum, n_plots, end_year::varchar as end_year, claimable_tco2e, extra_claimable_tco2e,
            if(basis = 'checked_change', 'the checked yearly change holds', 'the plots confirm the imagery') as premise
        from revisit_value order by stratum, n_plots
        """,
        [
            text("stratum", "Stratum"),
            number("n_plots", "Plots revisited"),
            text("end_year", "In"),
            text("premise", "If"),
            number("claimable_tco2e", "Claimable to date"),
            number("extra_claimable_tco2e", "More than now"),
        ],
        "These are projections, and no claim. The folder exports/revisit_pack has the plots in the order in which to "
        "take them, with last time's tags and sizes.",
    )
