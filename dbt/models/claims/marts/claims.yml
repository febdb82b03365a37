sources:
  - name: ml
    schema: ml
    tables:
      - name: stratum_claims
        description: Written by Python, and published as `marts.stratum_claims`.
        columns: &stratum_claims
          - &stratum {name: stratum, data_type: varchar, description: Stratum.}
          - &evidence {name: evidence, data_type: varchar, description: "The weakest that the stratum's check rests on: remeasured_plots, separate_plots or control_areas. Else none, or unchecked where the settings claim PU008's net."}
          - {name: first_year, data_type: integer, description: First predicted year.}
          - {name: last_year, data_type: integer, description: Last predicted year.}
          - &checked_from_year {name: checked_from_year, data_type: integer, description: First checked year; NULL without a check.}
          - &checked_to_year {name: checked_to_year, data_type: integer, description: Last checked year; NULL without a check.}
          - &area_count {name: area_count, data_type: integer, description: Project areas.}
          - &area_ha {name: area_ha, data_type: double, description: "Size as enrolled, in ha."}
          - &eligible_ha {name: eligible_ha, data_type: double, description: "Land that counts for no other farm, is in the programme, and has the predictions that the check needs, in ha."}
          - &unpredicted_ha {name: unpredicted_ha, data_type: double, description: "Farms with no prediction for the stratum's last year, in ha."}
          - &felled_ha {name: felled_ha, data_type: double, description: "Farms that the imagery shows as felled, in ha."}
          - &net_tco2e {name: net_tco2e, data_type: double, description: "PU008's net over all years, as in area_benefits, in tCO2e; 0 without one."}
          - &predicted_tco2e {name: predicted_tco2e, data_type: double, description: "Change that the imagery shows on the checked land in the checked years, in tCO2e; NULL without a check."}
          - &estimated_tco2e {name: estimated_tco2e, data_type: double, description: "Change that the evidence shows there, before any deduction, in tCO2e."}
          - &lower_tco2e {name: lower_tco2e, data_type: double, description: "Lower end of its 90% interval, in tCO2e."}
          - &upper_tco2e {name: upper_tco2e, data_type: double, description: "Upper end of that interval, in tCO2e."}
          - {name: standard_error_tco2e, data_type: double, description: "Standard error of the estimate, in tCO2e."}
          - {name: felled_tco2e, data_type: double, description: "The part of the estimate that is on felled farms, in tCO2e."}
          - &pending_tco2e {name: pending_tco2e, data_type: double, description: "PU008's net in the years after the last check, in tCO2e."}
          - {name: claimable_tco2e, data_type: double, description: "Claimable to date after the buffer, and before other strata's losses are set off, in tCO2e; 0 or more."}
          - &loss_tco2e {name: loss_tco2e, data_type: double, description: "Established loss, which counts against other strata, as a positive number, in tCO2e."}
          - &set_off_tco2e {name: set_off_tco2e, data_type: double, description: "What established losses take off the strata's claims, in tCO2e."}
          - &buffer_tco2e {name: buffer_tco2e, data_type: double, description: "Buffer held back beside what the farms may claim, in tCO2e."}
          - {name: shared_by, data_type: varchar, description: "How the farms share the claim: hectares or predicted_change; NULL without a claim."}

      - name: area_claims
        description: Written by Python, and published as `marts.area_claims`.
        columns: &area_claims
          - {name: area_id, data_type: varchar, description: Project area.}
          - {name: farmer_id, data_type: varchar, description: Who farms it.}
          - *stratum
          - *evidence
          - *checked_from_year
          - *checked_to_year
          - *area_ha
          - *eligible_ha
          - *net_tco2e
          - {name: share, data_type: double, description: "Its share of the stratum's claim."}
          - &claimable_tco2e {name: claimable_tco2e, data_type: double, description: "Claimable to date, after the buffer and all established losses, in tCO2e; 0 or more. Not issued credits."}
          - *buffer_tco2e
          - {name: withheld_reason, data_type: varchar, description: "The main reason why it claims nothing, less than its net, or for only part of its land or years; else NULL."}
          - {name: felling_tco2e, data_type: double, description: "What a felled farm takes off its stratum's cap, or with no check its loss by PU008, in tCO2e; 0 for other farms."}

      - name: withheld_carbon
        description: Written by Python, and published as `marts.withheld_carbon`.
        columns: &withheld_carbon
          - *stratum
          - {name: step, data_type: integer, description: Order in which the reasons are taken.}
          - {name: reason, data_type: varchar, description: "Why it is withheld, as in area_claims.withheld_reason."}
          - {name: tco2e, data_type: double, description: "Amount, in tCO2e. Negative where PU008's net holds a loss that the claim does not, or the evidence shows more than the imagery."}
          - {name: explanation, data_type: varchar, description: The reason as a sentence.}

models:
  - name: stratum_claims
    description: What may be claimed beside PU008's net, one row per stratum with project areas.
    data_tests:
      - grain: {arguments: {columns: [stratum]}}
    columns: *stratum_claims

  - name: area_claims
    description: Each farm's share of the programme's claim, one row per project area.
    data_tests:
      - grain: {arguments: {columns: [area_id]}}
    columns: *area_claims

  - name: withheld_carbon
    description: >
      Why the claim differs from PU008's net, one row per stratum and reason. A stratum's net, less its rows, is the
      sum of its farms' claims.
    data_tests:
      - grain: {arguments: {columns: [stratum, reason]}}
    columns: *withheld_carbon

  - name: programme_claim
    description: The programme's claim, in one row. The claims of `area_claims` add up to it.
    config: {meta: {empty_without: [ml.stratum_claims]}}
    data_tests:
      - grain: {arguments: {columns: [stratum_count]}}
    columns:
      - {name: stratum_count, data_type: integer, description: Strata with project areas.}
      - {name: checked_stratum_count, data_type: integer, description: Those of them that have a check.}
      - {name: checked_from_year, data_type: integer, description: Earliest checked year of any stratum.}
      - {name: checked_to_year, data_type: integer, description: Latest checked year of any stratum.}
      - *area_count
      - *area_ha
      - *eligible_ha
      - *unpredicted_ha
      - {name: unpredicted_share, data_type: double, description: Their share of the enrolled land.}
      - *felled_ha
      - *net_tco2e
      - *predicted_tco2e
      - *estimated_tco2e
      - *lower_tco2e
      - *upper_tco2e
      - *pending_tco2e
      - *loss_tco2e
      - *set_off_tco2e
      - *claimable_tco2e
      - {name: unchecked_tco2e, data_type: double, description: "The part of the claim that nothing checks, in tCO2e; 0 unless the settings allow it."}
      - *buffer_tco2e

unit_tests:
  - name: the_programme_sets_losses_off_and_adds_the_strata_s_errors_in_squares
    model: programme_claim
    given:
      - input: ref('stratum_claims')
        format: csv
        rows: |
          evidence,checked_to_year,area_ha,unpredicted_ha,estimated_tco2e,lower_tco2e,upper_tco2e,claimable_tco2e,loss_tco2e,set_off_tco2e
          remeasured_plots,2023,10,1,130,100,160,100,0,40
          remeasured_plots,2022,5,0,-60,-100,-20,0,60,0
          unchecked,,5,0,,,,50,0,20
    expect:
      format: csv
      rows: |
        checked_stratum_count,unpredicted_share,estimated_tco2e,lower_tco2e,upper_tco2e,claimable_tco2e,unchecked_tco2e
        2,0.05,70,20,120,90,30
