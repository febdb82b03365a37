"""The rows of a programme whose net of 1,000 tCO2e is checked, and leaves a claim of 400."""

STRATUM = {
    **{"stratum": "hills", "evidence": "remeasured_plots", "checked_from_year": 2023, "checked_to_year": 2024},
    **{"area_ha": 200, "eligible_ha": 200, "predicted_tco2e": 1300, "estimated_tco2e": 700},
    **{"lower_tco2e": 500, "upper_tco2e": 900, "net_tco2e": 1000, "claimable_tco2e": 400},
    **{"last_year": 2024, "pending_tco2e": 0, "loss_tco2e": 0, "set_off_tco2e": 0},
}


def claimed(stratum=(), programme=(), **marts):
    """Rows for `make_warehouse`. `stratum` and `programme` change columns, and `marts` add or replace tables."""
    stratum = STRATUM | dict(stratum)
    total = {name: stratum[name] for name in STRATUM if name not in ("stratum", "evidence", "last_year")}
    total |= {"stratum_count": 1, "checked_stratum_count": int(stratum["checked_to_year"] is not None)}
    years = {"start_year": 2023, "end_year": 2024}
    check = {name: STRATUM[name] for name in STRATUM if name.startswith(("stratum", "evi", "pred", "est", "low", "up"))}
    benefit = {"level": "programme", "area_count": 1, "area_ha": 200, "gain_tco2e": 1300, "loss_tco2e": 0}
    benefit |= {"gross_tco2e": 1300, "uncertainty_deduction_tco2e": 100, "buffer_deduction_tco2e": 200}
    return {
        "stratum_claims": [stratum],
        "programme_claim": [total | dict(programme)],
        "change_checks": [check | years | {"n": 30}] * total["checked_stratum_count"],
        "withheld_carbon": [
            {"stratum": "hills", "step": 1, "reason": "not_confirmed", "tco2e": 450},
            {"stratum": "hills", "step": 2, "reason": "sampling_error", "tco2e": 150},
        ],
        "programme_totals": [benefit | years | {"net_tco2e": 1000}],
        "stratum_uncertainty": [{"stratum": "hills", "n_validation": 20, "stock_uncertainty": 0.05}],
    } | marts
