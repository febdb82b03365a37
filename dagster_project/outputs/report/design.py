"""The sample design: where plots were placed, and how well they stand for the rest."""

from dagster_project.outputs.marts import Marts
from dagster_project.outputs.report import blocks
from dagster_project.outputs.report.blocks import Section, number, percent, table, text


def section(marts: Marts) -> Section | None:
    if not marts.count("sample_plots"):
        return None
    plots = table(
        marts,
        "Plots",
        "sample_plots",
        """
        select
            standard, stratum,
            count(*) filter (status = 'measured') as measured, count(*) filter (status = 'selected') as selected,
            count(*) filter (status = 'reserve') as reserves,
            nullif(count(*) filter (status = 'selected' and layout = 'none'), 0) as without_room
        from sample_plots group by all order by standard, stratum
        """,
        [
            text("standard", "Standard"),
            text("stratum", "Stratum"),
            number("measured", "Measured"),
            number("selected", "Still to measure"),
            number("without_room", "Of those, with no room for a rectangle"),
            number("reserves", "Reserves"),
        ],
    )
    candidates = table(
        marts,
        "Candidates (PT006 5.1)",
        "sample_candidates",
        """
        select
            stratum, count(*) as candidates, count(distinct category) as categories,
            count(distinct category) filter (is_selected) as sampled_categories,
            count(*) filter (is_selected) as selected, any_value(excluded) as excluded
        from sample_candidates
        left join (
            select stratum, count(*) filter (candidate_id is null) as excluded from sample_candidate_areas group by 1
        ) using (stratum)
        group by stratum order by stratum
        """,
        [
            text("stratum", "Stratum"),
            number("candidates", "Candidates"),
            number("excluded", "Areas excluded"),
            number("categories", "Categories"),
            number("sampled_categories", "Categories sampled"),
            number("selected", "Selected"),
        ],
        "Candidates with the same combination of classes in the layers below form a category.",
    )
    balance = table(
        marts,
        "How the sample compares with all candidates",
        "sample_balance",
        "from sample_balance order by stratum, layer",
        [
            text("stratum", "Stratum"),
            text("layer", "Layer"),
            number("n_bins", "Classes"),
            number("population_mean", "Mean of all", 2),
            number("sample_mean", "Mean of sample", 2),
            number("standardized_difference", "Difference (SD)", 2),
            percent("range_coverage", "Range covered", 0),
        ],
        "The design spreads plots over the range of conditions, so its mean need not equal that of all candidates.",
    )
    lead = "Plots were drawn with the project's seed. The folder exports/field_pack/ has their positions for the crews."
    return blocks.section_of("design", "Sample design", lead, [plots, candidates, balance])
