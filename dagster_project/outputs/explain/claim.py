"""A farm's claim: from the plots that check its stratum to its own share."""

from dagster_project.outputs.explain.page import MAX_LISTED, Page, source_of
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import EVIDENCE, significant

_HEADER = ["first", "last", "measured change", "predicted change", "weight", "left out"]
_SHARED_BY = {
    "hectares": "The claim is shared by hectares, since nothing shows which farms grew.",
    "predicted_change": "The claim is shared by each farm's predicted change.",
}


def explain_claim(page: Page, marts: Marts, area_id: str) -> None:
    farm = marts.count("area_claims") and marts.first("from area_claims where area_id = ?", area_id)
    if not farm:
        return
    stratum = marts.one("from stratum_claims where stratum = ?", farm.stratum)
    for check in marts.rows("from change_checks where stratum = ? order by start_year", farm.stratum):
        _check(page, marts, check)
    label = ", unchecked" if farm.evidence == "unchecked" else ""
    _stratum(page, marts, stratum, label)

    page.heading(f"Claim of this farm{label}")
    if farm.area_ha is not None:
        page.say(f"{significant(farm.eligible_ha)} of its {significant(farm.area_ha)} ha are eligible.")
    if stratum.shared_by:
        page.say(_SHARED_BY[stratum.shared_by])
    terms = {"share": farm.share, "stratum_claim": stratum.claimable_tco2e, "set_off": stratum.set_off_tco2e}
    formula = "share * (stratum_claim - set_off)" if stratum.set_off_tco2e else "share * stratum_claim"
    page.equation("Claimable to date", "claimable", formula, farm.claimable_tco2e, f"tCO2e{label}", **terms)
    page.say(f"Its net by PU008 is {significant(farm.net_tco2e)} tCO2e.")
    if farm.withheld_reason:
        from ml.change.reasons import EXPLANATIONS, Reason  # it loads pandas

        why = EXPLANATIONS[Reason[farm.withheld_reason.upper()]]
        page.say(f"The main reason for what is withheld is {farm.withheld_reason}. {why}")


def explain_plot_check(page: Page, marts: Marts, plot: Row) -> None:
    if marts.count("check_plots") and (
        rows := marts.rows("from check_plots where plot_id = ? order by start_year, stratum", plot.plot_id)
    ):
        page.heading("Its part in the check of change, in t/ha")
        page.table(["from", "to", *_HEADER], [(str(row.start_year), str(row.end_year), *_cells(row)) for row in rows])


def _check(page: Page, marts: Marts, check: Row) -> None:
    page.heading(f"Check of stratum {check.stratum}, {check.start_year} to {check.end_year}")
    page.say(f"The evidence is {check.n:,} {EVIDENCE[check.evidence]}. {check.assumptions}")
    if check.evidence == "control_areas":
        _controls(page, marts, check)
    else:
        _plots(page, marts, check)
    if check.slope is not None:
        page.say(f"The slope of measured on predicted change is {significant(check.slope, 3)}.")
    page.say(
        f"On {significant(check.area_ha)} ha the imagery shows {significant(check.predicted_tco2e)} tCO2e. "
        f"The evidence shows {significant(check.estimated_tco2e)} tCO2e, with a 90% interval of "
        f"{significant(check.lower_tco2e)} to {significant(check.upper_tco2e)}."
    )


def _cells(row: Row) -> tuple[object, ...]:
    sizes = (row.measured_start_t_ha, row.measured_end_t_ha, row.measured_change_t_ha, row.predicted_change_t_ha)
    return (*sizes, row.weight, row.left_out_reason)


def _plots(page: Page, marts: Marts, check: Row) -> None:
    plots = marts.rows(
        f"""
        select checked.*, source_file, source_sheet, source_row, count(*) over () as total
        from check_plots as checked
        left join (
            select distinct on (plot_id) plot_id, source_file, source_sheet, source_row from plots
            where year in ($2, $3) order by plot_id, year desc, survey
        ) using (plot_id)
        where stratum = $1 and start_year = $2 order by is_used desc, plot_id limit {MAX_LISTED}
        """,
        *(check.stratum, check.start_year, check.end_year),
    )
    page.say("Biomass is in t/ha. Explain a plot to see its plants.")
    rows = [(row.plot_id, row.area_id, *_cells(row), source_of(row)) for row in plots]
    page.table(["plot", "area", *_HEADER, "source"], rows, plots[0].total if plots else 0, "check_plots")


def _controls(page: Page, marts: Marts, check: Row) -> None:
    controls = marts.rows(
        """
        select area_id, arg_min(agb_t_ha, year) as first, arg_max(agb_t_ha, year) as last
        from area_predictions semi join (from areas where role = 'control') using (area_id)
        where stratum = ? and year in (?, ?) group by area_id having count(*) = 2 order by area_id
        """,
        *(check.stratum, check.start_year, check.end_year),
    )
    rows = [(row.area_id, row.first, row.last) for row in controls]
    header = ["control area", f"predicted t/ha, {check.start_year}", str(check.end_year)]
    page.table(header, rows, rest="area_predictions")


def _stratum(page: Page, marts: Marts, stratum: Row, label: str) -> None:
    page.heading(f"Claim of stratum {stratum.stratum}{label}, in tCO2e")
    if label:
        page.say("Nothing checks this change. It is claimed only because [claims] allow_unchecked is set.")
    withheld = marts.rows(
        "from withheld_carbon where stratum = ? and reason != 'loss_elsewhere' order by step", stratum.stratum
    )
    rows = [
        (stratum.net_tco2e, "net", "PU008's net, over all farms and years."),
        *((-row.tco2e, row.reason, row.explanation) for row in withheld),
        (stratum.claimable_tco2e, "stratum_claim", "The sum of the rows above."),
    ]
    if stratum.set_off_tco2e:
        rows.append((stratum.set_off_tco2e, "set_off", "Its part of the other strata's established losses."))
    page.table(["tCO2e", "term", "meaning"], rows)
