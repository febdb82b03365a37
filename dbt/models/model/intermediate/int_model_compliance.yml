models:
  - name: int_model_compliance
    description: The checkable requirements of PU008, VT0005 5.1.2.2-5.1.4 and aOCP V.3, one row per requirement and scope.
    config: {meta: {empty_without: [ml.model_validation, ml.area_predictions, "[vt0005]"]}}
    columns:
      - {name: standard, data_type: varchar, description: "PU008, VT0005 or aOCP."}
      - {name: section, data_type: varchar, description: Section of the standard.}
      - {name: requirement, data_type: varchar, description: What it asks for.}
      - {name: scope, data_type: varchar, description: "A stratum, or project."}
      - {name: observed, data_type: varchar, description: What the data show.}
      - {name: status, data_type: varchar, description: "pass, fail or unknown."}

unit_tests:
  - name: requirements_pass_fail_or_stay_unknown
    model: int_model_compliance
    given:
      - input: source('raw', 'settings')
        rows:
          - {key: vt0005.form, value: linear}
          - {key: vt0005.wall_to_wall, value: "false"}
          - {key: vt0005.discount, value: none}
      - input: ref('models')
        format: csv
        rows: |
          model_id,standard,stratum,kind,n_calibration,n_validation,cv_folds,cv_rounds,rmse_t_ha,relative_rmse,bias_t_ha
          VT0005,VT0005,,linear,30,14,,10,20,0.1,1
          PU008/hills,PU008,hills,aocp_forest,30,20,9,5,20,0.1,1
      - input: ref('model_plots')
        rows:
          - {model_id: VT0005, plot_id: P1, survey: "2021", split_group: plot P1, role: calibration}
          - {model_id: VT0005, plot_id: P2, survey: "2021", split_group: plot P2, role: calibration}
      - input: ref('plots')
        rows:
          - {plot_id: P1, survey: "2021", area_m2: 2500, gps_accuracy_m: 11}
          - {plot_id: P2, survey: "2021"}
      - input: ref('model_candidates')
        rows: [{model_id: PU008/hills}, {model_id: PU008/hills}]
      - input: ref('biomass_maps')
        rows: []
      - input: ref('stratum_estimates')
        rows:
          - {stratum: hills, n_units: 2, native_pixel_m2: 10000, uncertainty: 0.12, discount_share: 0}
      - input: ref('stratum_uncertainty')
        rows:
          - {stratum: hills, model_id: PU008/hills, n_validation: 20, stock_uncertainty: 0.1}
          - {stratum: coast, model_id: external, n_validation: 2}
      - input: ref('area_predictions')
        rows: []
      - input: ref('areas')
        rows: [{area_id: A, stratum: hills}, {area_id: B, stratum: hills}, {area_id: C, stratum: hills, role: control}]
      - input: ref('area_benefits')
        rows: [{area_id: A}]
    expect:
      format: csv
      rows: |
        standard,scope,observed,status
        PU008,hills,not checked,unknown
        PU008,hills,20 plots,pass
        PU008,hills,split before fitting,pass
        PU008,hills,1 of 2 areas,fail
        PU008,coast,not checked,unknown
        PU008,coast,2 plots,fail
        PU008,coast,model run elsewhere,unknown
        PU008,coast,0 of 0 areas,unknown
        VT0005,project,2 plots in a model,fail
        VT0005,project,smallest 0.2500 ha; 1 without a size,unknown
        VT0005,project,worst 11.0 m; 1 not recorded,fail
        VT0005,project,not checked,unknown
        VT0005,project,not checked,unknown
        VT0005,project,linear,pass
        VT0005,project,30 and 14,fail
        VT0005,project,10 rounds,pass
        VT0005,project,"20.0 t/ha, 10.0% and 1.0 t/ha",pass
        VT0005,project,not known,fail
        VT0005,hills,2 units,pass
        VT0005,hills,10000 m2,fail
        VT0005,hills,uncertainty 12.0%; 0% of the half-width discounted,unknown
        aOCP,hills,30 and 20,pass
        aOCP,hills,2 grid points,pass
        aOCP,hills,"9 folds, 5 times",fail
        aOCP,hills,not known,unknown
        aOCP,hills,0 maps,fail
