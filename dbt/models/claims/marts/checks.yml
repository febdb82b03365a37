sources:
  - name: ml
    schema: ml
    tables:
      - name: change_checks
        description: Written by Python, and published as `marts.change_checks`.
        columns: &change_checks
          - &stratum {name: stratum, data_type: varchar, description: Stratum.}
          - &start_year {name: start_year, data_type: integer, description: First year of the checked period.}
          - &end_year {name: end_year, data_type: integer, description: Last year of the checked period.}
          - {name: evidence, data_type: varchar, description: "remeasured_plots, separate_plots or control_areas."}
          - {name: n, data_type: integer, description: Plots or control areas that the check uses.}
          - {name: n_units, data_type: integer, description: "Independent units among them: the plots of one farm are one. For separate plots, those of both years."}
          - {name: area_ha, data_type: double, description: "Land that the check covers, felled farms included, in ha."}
          - {name: predicted_tco2e, data_type: double, description: "Change that the imagery shows on that land, in tCO2e."}
          - {name: estimated_tco2e, data_type: double, description: "Change that the evidence shows, before any deduction, in tCO2e."}
          - {name: lower_tco2e, data_type: double, description: "Lower end of its 90% interval, in tCO2e. It takes felled farms to be bare."}
          - {name: upper_tco2e, data_type: double, description: "Upper end, in tCO2e. Where control areas fell, it allows for that fall."}
          - {name: standard_error_tco2e, data_type: double, description: "Standard error of the estimate, in tCO2e."}
          - {name: degrees_of_freedom, data_type: double, description: Degrees of freedom of the sample's part of that error.}
          - {name: felled_tco2e, data_type: double, description: "The part of both changes that is on felled farms and taken at face value, in tCO2e."}
          - {name: slope, data_type: double, description: Measured change per unit of predicted change; only for remeasured plots.}
          - {name: weighting, data_type: varchar, description: "How the units are weighted: equal, category (PT006) or farm_size."}
          - {name: assumptions, data_type: varchar, description: "What the check takes on trust, in words."}

      - name: check_plots
        description: Written by Python, and published as `marts.check_plots`.
        columns: &check_plots
          - *stratum
          - *start_year
          - *end_year
          - &plot_id {name: plot_id, data_type: varchar, description: Sample plot.}
          - &area_id {name: area_id, data_type: varchar, description: Area that it lies in.}
          - {name: measured_start_t_ha, data_type: double, description: "Biomass measured in the first year, on the subplots that were accepted at every visit, in t/ha."}
          - {name: measured_end_t_ha, data_type: double, description: "Biomass measured in the last year, in t/ha."}
          - {name: measured_change_t_ha, data_type: double, description: "Their difference, in t/ha; NULL for a plot measured once."}
          - {name: predicted_start_t_ha, data_type: double, description: "Prediction for the first year by a model not fitted on the plot, else its farm's, in t/ha."}
          - {name: predicted_end_t_ha, data_type: double, description: "The same for the last year, in t/ha."}
          - {name: predicted_change_t_ha, data_type: double, description: "Their difference, in t/ha."}
          - {name: weight, data_type: double, description: "Its weight. Those of a check add up to 1; for separate plots, those of each year."}
          - {name: is_used, data_type: boolean, description: Whether it counts in the check.}
          - {name: left_out_reason, data_type: varchar, description: "implausible_growth, rejected (at one visit), method_changed, copy, no_plot_prediction, outside_farms, control, or why its farm is withheld."}

      - name: revisit_plots
        description: Written by Python, and published as `marts.revisit_plots`.
        columns: &revisit_plots
          - *stratum
          - {name: revisit_rank, data_type: integer, description: "Place in the stratum's queue, from 1. A campaign of n plots takes the first n."}
          - *plot_id
          - *area_id
          - &survey_year {name: start_year, data_type: integer, description: Year of the survey that the revisit is compared with.}
          - {name: start_t_ha, data_type: double, description: "Biomass measured then, in t/ha."}
          - {name: last_survey_year, data_type: integer, description: Year in which the plot was last measured.}

      - name: revisit_value
        description: Written by Python, and published as `marts.revisit_value`.
        columns: &revisit_value
          - *stratum
          - {name: revisits, data_type: integer, description: "Size of the campaign, in plots."}
          - {name: n_plots, data_type: integer, description: "Plots that it could revisit on separate farms; fewer where the stratum has no more."}
          - *survey_year
          - {name: end_year, data_type: integer, description: "Year that it would check to: the last predicted one, or the next if that has its survey."}
          - {name: basis, data_type: varchar, description: "Which yearly change is assumed to hold: checked_change, or predicted_change where nothing checks it."}
          - {name: assumed_change_t_ha, data_type: double, description: "Change that the plots are assumed to show, in t/ha."}
          - {name: assumed_sd_t_ha, data_type: double, description: "Assumed SD of that change between plots, in t/ha."}
          - {name: claimable_tco2e, data_type: double, description: "What would then be claimable to date, in tCO2e. A projection, never a claim."}
          - {name: extra_claimable_tco2e, data_type: double, description: "Its rise over the present claim, in tCO2e; 0 if there is none."}

models:
  - name: change_checks
    description: The predicted change set against evidence, one row per stratum and checked period.
    data_tests:
      - grain: {arguments: {columns: [stratum, start_year]}}
    columns: *change_checks

  - name: check_plots
    description: The measured and predicted change behind each check by plots, one row per checked period and plot.
    data_tests:
      - grain: {arguments: {columns: [stratum, start_year, plot_id]}}
    columns: *check_plots

  - name: revisit_plots
    description: The plots to measure again, in the order in which to take them, one row each.
    data_tests:
      - grain: {arguments: {columns: [stratum, plot_id]}}
    columns: *revisit_plots

  - name: revisit_value
    description: What the next campaign would make claimable, one row per stratum and size of campaign.
    data_tests:
      - grain: {arguments: {columns: [stratum, revisits]}}
    columns: *revisit_value
