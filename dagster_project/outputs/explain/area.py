"""A project area: from predictors to net tCO2e (PU008) and its claim, and its plantings (aOCP)."""

from dagster_project.outputs.explain.claim import explain_claim
from dagster_project.outputs.explain.corrections import list_corrections
from dagster_project.outputs.explain.page import MAX_LISTED, Page, list_findings, source_of
from dagster_project.outputs.explain.planting import explain_plantings
from dagster_project.outputs.explain.prediction import explain_predictions
from dagster_project.outputs.marts import Marts, Row
from dagster_project.outputs.wording import NOT_CREDITS, counted, significant


def explain_area(page: Page, marts: Marts, subject: Row) -> None:
    area = marts.one("from areas where area_id = ?", subject.area_id)
    size = f"{significant(area.area_ha)} ha" if area.area_ha is not None else "no known size"
    page.say(f"Stratum {area.stratum}, {size}. From {source_of(area)}.")
    list_corrections(page, marts, "area_id = ? and plot_id is null", area.area_id)
    predictions = marts.rows("from area_predictions where area_id = ? order by year", area.area_id)
    periods = marts.rows("from area_benefits where area_id = ? order by start_year", area.area_id)
    if predictions:
        explain_predictions(page, marts, predictions)
        _uncertainty(page, marts, area.stratum)
    for period in periods:
        _period(page, marts, period)
    if getattr(area, "role", None) == "control":
        page.heading("A control area")
        page.say("It lies outside the programme and is never credited. Its predictions can check its stratum's change.")
    elif not periods:
        page.heading("No carbon benefit (PU008)")
        stage = marts.one("from stages where stage = 'benefits'")
        page.say(f"The benefits stage is {stage.status}: {stage.reason}")
    explain_claim(page, marts, area.area_id)
    if periods:
        page.say(NOT_CREDITS)
    explain_plantings(page, marts, area.area_id)
    if plots := marts.rows("from plots where area_id = ? order by plot_id, survey", area.area_id):
        page.heading("Plots measured on this area")
        rows = [(plot.plot_id, plot.survey, plot.agb_t_ha, plot.rejection_reason, source_of(plot)) for plot in plots]
        page.table(["plot", "survey", "t/ha", "rejected", "source"], rows, rest="plots")
    list_findings(
        page, marts, "plot_id is null and (area_id = ? or area_id is null and stratum = ?)", area.area_id, area.stratum
    )


def _uncertainty(page: Page, marts: Marts, stratum: str) -> None:
    row = marts.first("from stratum_uncertainty where stratum = ?", stratum)
    if not row:
        return
    page.heading(f"Uncertainty of stratum {stratum}")
    page.say(f"PU008 Eq 5: e = measured - predicted, in t/ha, for {counted(row.n_validation, 'validation plot')}")
    plots = marts.rows(
        f"""
        select
            plot_id, survey, measured_t_ha, predicted_t_ha, residual_t_ha, plots.source_sheet,
            coalesce(validation.source_file, plots.source_file) as source_file,
            coalesce(validation.source_row, plots.source_row) as source_row
        from model_validation as validation left join plots using (plot_id, survey)
        where validation.stratum = ? order by plot_id limit {MAX_LISTED}
        """,
        stratum,
    )
    rows = [(p.plot_id, p.survey, p.measured_t_ha, p.predicted_t_ha, p.residual_t_ha, source_of(p)) for p in plots]
    page.table(["plot", "survey", "measured", "predicted", "e", "source"], rows, row.n_validation, "model_validation")
    if row.stock_uncertainty is None:
        page.say("These plots give no usable u: there are too few, or none has biomass.")
        return
    page.equation(
        "PU008 Eq 4", "SEM", "std_e / sqrt(n)", row.sem_t_ha, "t/ha", std_e=row.residual_sd_t_ha, n=row.n_validation
    )
    page.equation("PU008 Eq 3", "CI", "1.645 * SEM", row.ci_t_ha, "t/ha", SEM=row.sem_t_ha)
    page.equation(
        "PU008 Eq 2",
        "u",
        "CI / mean_measured",
        row.stock_uncertainty,
        CI=row.ci_t_ha,
        mean_measured=row.mean_measured_t_ha,
    )
    verdict = "significant" if row.is_bias_significant else "not significant"
    page.say(f"The mean of e, which u leaves out, is {significant(row.bias_t_ha)} t/ha ({verdict}).")


def _period(page: Page, marts: Marts, period: Row) -> None:
    page.heading(
        f"Carbon benefit, {period.start_year} to {period.end_year}" + (" (still open)" if period.is_open else "")
    )
    terms = {
        "start": period.agb_start_t,
        "end": period.agb_end_t,
        "change": period.agb_change_t,
        "u": period.stock_uncertainty,
        "U": period.change_uncertainty,
        "AdjU": period.adj_u,
        "root_shoot": period.root_shoot_ratio,
        "carbon_fraction": period.carbon_fraction,
        "gross": period.gross_tco2e,
        "uncertainty": period.uncertainty_deduction_tco2e,
        "baseline": period.baseline_deduction_tco2e,
        "leakage": period.leakage_deduction_tco2e,
        "buffer": period.buffer_deduction_tco2e,
        "size_ha": period.area_ha,
        "years": period.end_year - period.start_year,
        "rate": float(marts.settings["carbon.baseline_tco2e_ha_yr"]),
        "leakage_fraction": float(marts.settings["carbon.leakage_fraction"]),
        "buffer_fraction": float(marts.settings["carbon.buffer_fraction"]),
    }

    def show(source: str, name: str, formula: str, unit: str = "tCO2e") -> None:
        page.equation(source, name, formula, terms[name], unit, **terms)

    show("Change in aboveground biomass", "change", "end - start", "t")
    if period.change_uncertainty is None:
        page.say("PU008 Eq 1 and 6: with no change U is undefined, and AdjU is 1.")
    else:
        show("PU008 Eq 1", "U", "sqrt((u * start)^2 + (u * end)^2) / abs(change)", "")
        show("PU008 Eq 6, kept between 0 and 1", "AdjU", "min(1, max(0, 0.25 * (U - 0.5)))", "")
    show("Gross benefit", "gross", "change * (1 + root_shoot) * carbon_fraction * 44 / 12")
    if period.gross_tco2e < 0:
        page.say("A loss counts in full, so AdjU deducts nothing.")
    else:
        show("Deduction for uncertainty", "uncertainty", "AdjU * gross")
    if terms["rate"]:
        show("Deduction for the baseline", "baseline", "rate * size_ha * years")
    if terms["leakage_fraction"]:
        show("Deduction for leakage", "leakage", "leakage_fraction * max(0, gross - uncertainty - baseline)")
    if terms["buffer_fraction"]:
        show("Risk buffer", "buffer", "buffer_fraction * max(0, gross - uncertainty - baseline - leakage)")
    page.equation(
        "Net benefit", "net", "gross - uncertainty - baseline - leakage - buffer", period.net_tco2e, "tCO2e", **terms
    )
