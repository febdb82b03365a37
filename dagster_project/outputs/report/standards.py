"""The estimates of VT0005, CP-AB and aOCP, each in a section of its own."""

from dagster_project.outputs.headlines import LATEST_PLANTINGS
from dagster_project.outputs.marts import Marts
from dagster_project.outputs.report import blocks
from dagster_project.outputs.report.blocks import Section, names, number, percent, table, text, words, yes_no


def remote_sensing(marts: Marts) -> Section | None:
    if not marts.count("stratum_estimates"):
        return None
    is_discounted = marts.settings["vt0005.discount"] != "none"
    is_wall_to_wall = marts.settings["vt0005.wall_to_wall"] == "true"
    estimates = table(
        marts,
        "Estimates",
        "stratum_estimates",
        """
        select * exclude (is_whole) from (
            select *, false as is_whole from stratum_estimates
            union all by name
            select 'Whole area' as stratum, *, true as is_whole from whole_area_estimate
            where (select count(*) from stratum_estimates) > 1
        )
        order by is_whole, stratum
        """,
        [
            text("stratum", "Stratum"),
            number("area_ha", "Size (ha)"),
            *([] if is_wall_to_wall else [number("n_units", "Units")]),
            number("mean_t_ha", "Mean (t/ha)", 1),
            number("sampling_variance", "Sampling variance", 2),
            number("model_variance", "Model variance", 2),
            number("half_width_t_ha", "± (t/ha)", 1),
            percent("uncertainty", "Uncertainty"),
            percent("printed_uncertainty", "Eq 18 as printed"),
            *([number("discounted_mean_t_ha", "After discount (t/ha)", 1)] if is_discounted else []),
        ],
        "Variances are those of the mean, in (t/ha)². Eq 18 as printed is shown for reference and is not used: "
        "see Interpretations.",
    )
    models = table(
        marts,
        "Models, cross-validated (Eq 8 to 12)",
        "models",
        """
        select * replace (coalesce(stratum, 'Shared') as stratum)
        from models where standard = 'VT0005' order by model_id
        """,
        [
            text("stratum", "Stratum"),
            words("kind", "Form"),
            names("predictors", "Predictors"),
            number("n_calibration", "Plots"),
            number("cv_rounds", "Rounds"),
            number("rmse_t_ha", "RMSE (t/ha)", 1),
            percent("relative_rmse", "Relative RMSE"),
            number("r2", "R²", 2),
            number("bias_t_ha", "Bias (t/ha)", 2),
        ],
    )
    year = marts.value("select max(year) from stratum_estimates")
    pixels = "every pixel of it" if is_wall_to_wall else "the pixels of its sampling units"
    lead = (
        f"Mean aboveground biomass of each stratum{f' in {year}' if year else ''}, from a model applied to {pixels}. "
        f"The uncertainty is given at {float(marts.settings['vt0005.confidence']):.0%} confidence. It holds sampling "
        "and model error, and not the error of the plots' own biomass."
    )
    return blocks.section_of("vt0005", "Remote sensing (Verra VT0005)", lead, [estimates, models])


def inventory(marts: Marts) -> Section | None:
    if not marts.count("stratum_stocks"):
        return None
    stocks = table(
        marts,
        "Stocks",
        "stratum_stocks",
        "from stratum_stocks order by stratum, survey_date, survey",
        [
            text("stratum", "Stratum"),
            text("survey", "Survey"),
            number("plot_count", "Plots"),
            number("sampled_area_ha", "Sampled (ha)", 2),
            number("stock_tco2e_ha", "Stock (tCO2e/ha)", 1),
            number("ci_low_tco2e_ha", "90% low", 1),
            number("ci_high_tco2e_ha", "90% high", 1),
            number("area_ha", "Size (ha)"),
            number("stock_tco2e", "Stock (tCO2e)"),
        ],
    )
    changes = table(
        marts,
        "Gain and loss, in tCO2e/ha a year",
        "stratum_stock_changes",
        "from stratum_stock_changes order by stratum, survey",
        [
            text("stratum", "Stratum"),
            text("survey", "Up to survey"),
            number("plot_count", "Plots"),
            number("interval_years", "Years", 1),
            number("gain_tco2e_ha_yr", "Gain", 2),
            number("loss_tco2e_ha_yr", "Loss", 2),
            number("net_tco2e_ha_yr", "Net", 2),
            number("ci_low_tco2e_ha_yr", "90% low", 2),
            number("ci_high_tco2e_ha_yr", "90% high", 2),
            number("stock_change_tco2e_ha_yr", "Change in stock", 2),
        ],
        "Only plots measured both times are compared. Their change in stock differs from the net figure mainly by the "
        "biomass that recruits had on reaching the minimum DBH; marts.stratum_stock_changes reconciles the two.",
    )
    validation = table(
        marts,
        "Validation of equations and factors",
        "parameter_validation",
        "from parameter_validation order by parameter, subject, method",
        [
            blocks.status("status", "Status"),
            words("parameter", "Parameter"),
            text("subject", "Of"),
            words("method", "Method"),
            number("tree_count", "Trees"),
            percent("relative_difference", "Difference"),
            yes_no("is_biased", "Biased"),
        ],
    )
    lead = "Carbon in aboveground tree biomass, from the field plots alone."
    return blocks.section_of("cp-ab", "Inventory stocks (REDD CP-AB)", lead, [stocks, changes, validation])


def plantings(marts: Marts) -> Section | None:
    if not marts.count("planting_stocks"):
        return None
    stocks = table(
        marts,
        "Latest stock of each area",
        "planting_stocks",
        f"from ({LATEST_PLANTINGS}) order by area_id",
        [
            text("area_id", "Area"),
            text("survey_date", "Date"),
            number("age_years", "Age (years)", 1),
            words("method", "Method"),
            number("planted_count", "Planted"),
            number("alive_count", "Alive"),
            percent("survival_rate", "Survival", 0),
            number("replacements_needed", "To replace"),
            number("stock_tco2e", "Stock (tCO2e)", 2),
            number("cumulative_net_removals_tco2e", "Net removals to date (tCO2e)", 2),
        ],
    )
    greenness = table(
        marts,
        "Greenness before and after planting",
        "ndvi_changes",
        "from ndvi_changes order by ndvi_change, area_id",
        [
            text("area_id", "Area"),
            number("ndvi_before", "NDVI before", 2),
            number("ndvi_after", "NDVI after", 2),
            number("ndvi_change", "Change", 2),
            percent("lagging_fraction", "Share of the area that lags", 0),
        ],
        "Areas with the least gain come first.",
    )
    lead = "Survival and carbon of planted areas. Here alone, carbon is 0.5 of biomass and CO2 is 3.67 times carbon."
    return blocks.section_of("aocp", "Plantings (aOCP)", lead, [stocks, greenness])
