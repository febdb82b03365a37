# Each `relationships` test becomes a row of the published table `relations`.
models:
  - name: star_farms
    description: The programme's farms, one row each. Control areas are not here.
    config: {alias: dim_farms}
    data_tests:
      - grain: {arguments: {columns: [area_id]}}
    columns:
      - {name: area_id, data_type: varchar, description: Farm.}
      - {name: farmer_id, data_type: varchar, description: Who farms it.}
      - {name: is_listed, data_type: boolean, description: False for a former farm that only the ledger still knows.}
      - &stratum {name: stratum, data_type: varchar, description: Stratum.}
      - {name: area_ha, data_type: double, description: "Size as enrolled, in ha."}
      - {name: enrolled_on, data_type: date, description: Day on which it joined the programme; NULL is from the start.}
      - {name: left_on, data_type: date, description: Day on which it left the programme.}
      - {name: evidence, data_type: varchar, description: "What its claim rests on, as in marts.area_claims."}
      - {name: withheld_reason, data_type: varchar, description: The main reason why it claims less than its net.}
      - &latitude {name: latitude, data_type: double, description: "Latitude of the centre, in degrees."}
      - &longitude {name: longitude, data_type: double, description: "Longitude of the centre, in degrees."}

  - name: star_plots
    description: The sample plots, one row each, as last surveyed.
    config: {alias: dim_plots, meta: {empty_without: [raw.plots]}}
    data_tests:
      - grain: {arguments: {columns: [plot_id]}}
    columns:
      - {name: plot_id, data_type: varchar, description: Sample plot.}
      - *stratum
      - {name: design, data_type: varchar, description: "fixed_area, nested, prism or trees_per_ha."}
      - *latitude
      - *longitude

  - name: star_years
    description: Every year from the first to the last that a fact has.
    config: {alias: dim_years}
    data_tests:
      - grain: {arguments: {columns: [year]}}
    columns:
      - {name: year, data_type: integer, description: Calendar year.}

  - name: star_benefits
    description: >
      PU008's change and deductions, one row per farm and period. Every amount adds up over farms and years. Nothing
      has checked these figures; quote fact_claimable.
    config: {alias: fact_benefits}
    data_tests:
      - grain: {arguments: {columns: [area_id, year]}}
    columns:
      - &farm
        name: area_id
        data_type: varchar
        description: Farm.
        data_tests: &to_farms
          - relationships: {arguments: {to: "ref('star_farms')", field: area_id}}
      - name: year
        data_type: integer
        description: Year in which the period ends.
        data_tests: &to_years
          - relationships: {arguments: {to: "ref('star_years')", field: year}}
      - {name: agb_change_t, data_type: double, description: "Predicted change of aboveground biomass, in t."}
      - {name: gross_tco2e, data_type: double, description: "That change in tCO2e."}
      - {name: uncertainty_deduction_tco2e, data_type: double, description: "Deducted for uncertainty, in tCO2e."}
      - {name: baseline_deduction_tco2e, data_type: double, description: "Deducted for the baseline, in tCO2e."}
      - {name: leakage_deduction_tco2e, data_type: double, description: "Deducted for leakage, in tCO2e."}
      - {name: buffer_deduction_tco2e, data_type: double, description: "Deducted for the buffer, in tCO2e."}
      - {name: net_tco2e, data_type: double, description: "Gross less the four deductions, in tCO2e."}

  - name: star_claimable
    description: What may be claimed to date, one row per farm. Every amount adds up over farms. Not issued credits.
    config: {alias: fact_claimable}
    data_tests:
      - grain: {arguments: {columns: [area_id]}}
    columns:
      - *farm
      - {name: eligible_ha, data_type: double, description: "Land that may earn a claim, in ha."}
      - {name: claimable_tco2e, data_type: double, description: "Claimable to date, after the buffer, in tCO2e."}
      - {name: unchecked_tco2e, data_type: double, description: "The part of that which nothing checks, in tCO2e; 0 unless the settings allow it."}
      - {name: buffer_tco2e, data_type: double, description: "Buffer held back beside the claim, in tCO2e."}
      - {name: withheld_tco2e, data_type: double, description: "PU008's net less the claim, in tCO2e. Negative where the claim is the higher."}

  - name: star_ledger
    description: >
      What the ledger has recorded, one row per farm, vintage and claim. Every amount adds up over all three, to the
      ledger's balance. These are the programme's own records, not registry credits.
    config: {alias: fact_ledger, meta: {empty_without: [raw.ledger_entries]}}
    data_tests:
      - grain: {arguments: {columns: [area_id, year, claim]}}
    columns:
      - *farm
      - {name: year, data_type: integer, description: Vintage., data_tests: *to_years}
      - {name: claim, data_type: varchar, description: Name of the claim.}
      - {name: claimed_tco2e, data_type: "decimal(38,3)", description: "Credits less reversals, with what moved to or from other farms, in tCO2e."}
      - {name: claimed_buffer_tco2e, data_type: "decimal(38,3)", description: "What went into the buffer or came out of it, in tCO2e."}

  - name: star_plot_biomass
    description: >
      What was measured on the ground, one row per plot, from its last accepted survey. The sum of agb_t divided by the
      sum of measured_ha is the mean t/ha of the measured land.
    config: {alias: fact_plot_biomass, meta: {empty_without: [raw.plots]}}
    data_tests:
      - grain: {arguments: {columns: [plot_id]}}
    columns:
      - name: plot_id
        data_type: varchar
        description: Sample plot.
        data_tests:
          - relationships: {arguments: {to: "ref('star_plots')", field: plot_id}}
      - {name: area_id, data_type: varchar, description: Farm that it lies on; NULL on other land., data_tests: *to_farms}
      - {name: year, data_type: integer, description: Year of that survey; NULL if unknown., data_tests: *to_years}
      - {name: survey, data_type: varchar, description: That survey.}
      - {name: measured_ha, data_type: double, description: "Size of the plot, in ha; NULL for one that has none, such as a prism point."}
      - {name: agb_t, data_type: double, description: "Aboveground biomass on that land, in t."}

unit_tests:
  - name: a_plot_gives_its_last_accepted_survey_and_no_farm_that_is_a_control
    model: star_plot_biomass
    given:
      - input: ref('plots')
        format: csv
        rows: |
          plot_id,area_id,survey,year,is_accepted,area_m2,agb_t_ha
          P1,farm,first,2021,true,500,40
          P1,farm,second,2023,true,500,60
          P1,farm,third,2024,false,500,
          P2,control,first,2021,true,1000,20
      - input: ref('star_farms')
        rows: [{area_id: farm}]
    expect:
      format: csv
      rows: |
        plot_id,area_id,year,measured_ha,agb_t
        P1,farm,2023,0.05,3
        P2,,2021,0.1,2
