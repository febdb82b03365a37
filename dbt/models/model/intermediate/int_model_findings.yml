models:
  - name: int_model_findings
    description: Reasons to doubt a model, an area's prediction or a VT0005 estimate, one row each.
    config: {meta: {empty_without: [ml.model_validation, ml.vt0005_models]}}
    columns: &columns
      - {name: code, data_type: varchar, description: Kind of finding.}
      - {name: message, data_type: varchar, description: What was seen.}
      - {name: stratum, data_type: varchar, description: Stratum concerned.}
      - {name: area_id, data_type: varchar, description: Project area concerned.}

  - name: int_prediction_findings
    description: The part of `int_model_findings` that concerns the predictions of areas.
    config: {meta: {empty_without: [ml.area_predictions], graph_group: audit}}
    columns: *columns

unit_tests:
  - name: each_doubt_is_raised_for_its_own_stratum_only
    model: int_model_findings
    given:
      - input: source('raw', 'settings')
        rows:
          - {key: model.max_blocked_cv_ratio, value: "1.25"}
      - input: ref('models')
        format: csv
        rows: |
          standard,stratum,cv_rmse_t_ha,blocked_cv_rmse_t_ha,rmse_t_ha,bias_t_ha,r2,n_calibration,n_validation
          PU008,fine,10,12.5,10,1,0.8,40,20
          PU008,local,10,13,10,1,0.8,40,20
          VT0005,fine,10,,10,2,0.8,40,20
          VT0005,biased_strips,10,,10,3,0.8,40,20
      - input: ref('stratum_uncertainty')
        format: csv
        rows: |
          stratum,n_validation,stock_uncertainty,r2,is_bias_significant
          fine,15,0.1,0.8,false
          biased,15,0.1,0.8,true
          useless,15,0.1,-0.1,false
          small,14,0.1,0.8,false
          copied,15,0,1,false
      - input: ref('stratum_estimates')
        format: csv
        rows: |
          stratum,n_units,sampling_variance,valid_share,outside_range_share,sampled_ha,area_ha
          fine,10,5,1,0.1,10,100
          wall_to_wall,1,0,1,0,96,100
          corner_only,1,0,1,0,10,100
          few_strips,9,5,1,0,10,100
          cloudy,10,5,0.9,0,10,100
          tall,10,5,1,0.2,10,100
      - input: ref('int_prediction_findings')
        rows: []
    expect:
      format: csv
      rows: |
        code,stratum,area_id
        model_not_transferable,local,
        model_biased,biased_strips,
        model_biased,biased,
        model_no_better_than_mean,useless,
        few_validation_plots,small,
        validation_without_scatter,copied,
        few_sampling_units,few_strips,
        pixels_without_predictors,cloudy,
        pixels_outside_range,tall,
        not_wall_to_wall,corner_only,

  - name: areas_beyond_the_plots_and_changes_driven_by_weather_are_named
    model: int_prediction_findings
    given:
      - input: ref('model_plots')
        rows:
          - {model_id: PU008/fine, stratum: fine, measured_t_ha: 60}
      - input: ref('model_validation')
        rows:
          - {stratum: fine, measured_t_ha: 40}
          - {stratum: elsewhere, measured_t_ha: 40}
      - input: ref('area_predictions')
        rows:
          - {area_id: A, stratum: fine, year: 2021, agb_t_ha: 120, is_outside_range: false}
          - {area_id: C, stratum: elsewhere, year: 2021, agb_t_ha: 81}
          - {area_id: B, stratum: fine, year: 2021, is_outside_range: true, outside_predictors: ndvi}
          - {area_id: B, stratum: fine, year: 2022, is_outside_range: true, outside_predictors: ndvi}
      - input: ref('change_drivers')
        format: csv
        rows: |
          stratum,predictor,change_t_ha,share,is_weather
          wet,rain,7,0.9,true
          wet,ndvi,0.8,0.1,false
          fine,rain,0.2,0.1,true
          fine,ndvi,1.8,0.9,false
    expect:
      format: csv
      rows: |
        code,stratum,area_id
        weather_drives_change,wet,
        area_outside_range,fine,B
        area_far_above_plots,elsewhere,C
