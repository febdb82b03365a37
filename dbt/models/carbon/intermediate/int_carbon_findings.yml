models:
  - name: int_carbon_findings
    description: Areas and strata that are left out of the benefits, wholly or for some years, one row each.
    config: {meta: {empty_without: [ml.model_validation, ml.area_predictions]}}
    columns:
      - {name: code, data_type: varchar, description: Kind of finding.}
      - {name: message, data_type: varchar, description: What was seen.}
      - {name: stratum, data_type: varchar, description: Stratum concerned.}
      - {name: area_id, data_type: varchar, description: Project area concerned.}
      - {name: source_file, data_type: varchar, description: File that the area came from.}
      - {name: source_sheet, data_type: varchar, description: Sheet or layer in that file.}
      - {name: source_row, data_type: integer, description: Row or feature in that file.}

unit_tests:
  - name: each_area_or_stratum_without_a_figure_is_told_why
    model: int_carbon_findings
    given:
      - input: source('raw', 'settings')
        rows:
          - {key: model.min_validation_plots, value: "5"}
      - input: ref('areas')
        format: csv
        rows: |
          area_id,stratum
          fine,hills
          sizeless,hills
          cloudy,hills
          absent,hills
          dropped,hills
          new,hills
          unvalidated,coast
          unpredicted,marsh
      - input: ref('area_predictions')
        format: csv
        rows: |
          area_id,stratum,year,agb_t
          fine,hills,2021,1
          fine,hills,2022,2
          sizeless,hills,2022,
          cloudy,hills,2021,1
          dropped,hills,2021,1
          new,hills,2022,1
          unvalidated,coast,2021,1
          unvalidated,coast,2020,2
      - input: source('ml', 'prediction_gaps')
        rows:
          - {area_id: cloudy, year: 2022, missing_predictors: ndvi}
      - input: ref('stratum_uncertainty')
        rows:
          - {stratum: hills, n_validation: 20, stock_uncertainty: 0.1}
          - {stratum: marsh, n_validation: 20, stock_uncertainty: 0.1}
    expect:
      format: csv
      rows: |
        code,stratum,area_id
        area_without_size,hills,sizeless
        area_without_predictors,hills,cloudy
        area_without_prediction,hills,absent
        area_not_up_to_date,hills,dropped
        area_with_one_year,hills,new
        no_uncertainty,coast,
        stratum_not_up_to_date,coast,
        no_area_predictions,marsh,
