sources:
  - name: ml
    schema: ml
    tables:
      - name: model_validation
        description: Written by Python, and published as `marts.model_validation`.
        columns:
          - &stratum {name: stratum, data_type: varchar, description: Stratum.}
          - &plot_id {name: plot_id, data_type: varchar, description: Validation plot.}
          - &survey {name: survey, data_type: varchar, description: "Its latest survey; for a model run elsewhere, its year if given."}
          - &model_id {name: model_id, data_type: varchar, description: "The model: PU008/stratum, VT0005/stratum, VT0005 when strata share it, or external."}
          - &measured_t_ha {name: measured_t_ha, data_type: double, description: "Biomass measured in the field, in t/ha."}
          - &predicted_t_ha {name: predicted_t_ha, data_type: double, description: "Biomass that the model predicts, in t/ha."}
          - &source_file {name: source_file, data_type: varchar, description: "File that the row came from, for a model run elsewhere."}
          - &source_row {name: source_row, data_type: integer, description: Row in that file.}

      - name: area_predictions
        description: Written by Python, and published as `marts.area_predictions`.
        columns:
          - &area_id {name: area_id, data_type: varchar, description: Project area.}
          - &year {name: year, data_type: integer, description: Year of the predictors.}
          - *stratum
          - *model_id
          - &area_ha {name: area_ha, data_type: double, description: "Size of the area, in ha."}
          - &agb_t_ha {name: agb_t_ha, data_type: double, description: "Predicted aboveground biomass, in t/ha."}
          - &agb_t {name: agb_t, data_type: double, description: "The same over the whole area, in t (PU008's AGB); NULL without a size."}
          - &outside_predictors {name: outside_predictors, data_type: varchar, description: "Predictors whose value lies outside the calibration plots' range."}
          - *source_file
          - *source_row

      - name: prediction_gaps
        description: Areas and years that lack a predictor, and so have no prediction.
        columns:
          - {name: area_id, data_type: varchar, description: Project area.}
          - {name: year, data_type: integer, description: Year without a prediction.}
          - {name: missing_predictors, data_type: varchar, description: The predictors that it lacks.}

      - name: plot_predictions
        description: Plots in each year of survey, predicted by a model that was not fitted on them.
        columns:
          - *stratum
          - {name: plot_id, data_type: varchar, description: Sample plot.}
          - {name: year, data_type: integer, description: Year of the survey.}
          - {name: area_id, data_type: varchar, description: Project area that it lies in.}
          - *measured_t_ha
          - *predicted_t_ha

      - name: change_drivers
        description: Written by Python, and published as `marts.change_drivers`.
        columns: &change_drivers
          - *stratum
          - {name: predictor, data_type: varchar, description: Name of the predictor.}
          - {name: start_year, data_type: integer, description: First predicted year.}
          - {name: end_year, data_type: integer, description: Last predicted year.}
          - {name: start_mean, data_type: double, description: "Its area-weighted mean in the first year, in its own unit; NULL for classes."}
          - {name: end_mean, data_type: double, description: The same in the last year.}
          - {name: change_t_ha, data_type: double, description: "Predicted change that comes from this predictor alone, in t/ha."}
          - {name: share, data_type: double, description: "Its size, as a share of the sizes of all the stratum's."}
          - {name: is_weather, data_type: boolean, description: Whether its name is that of a weather variable.}

      - name: biomass_maps
        description: Written by Python, and published as `marts.biomass_maps`.
        columns: &biomass_maps
          - {name: file, data_type: varchar, description: "Path of the cloud-optimised GeoTIFF within `output/exports/`."}
          - {name: year, data_type: integer, description: Year of the predictors; NULL when none is dated.}
          - {name: resolution_m, data_type: double, description: "Side of a pixel, in m."}
          - {name: pixel_count, data_type: bigint, description: Pixels with a prediction.}
          - {name: outside_range_share, data_type: double, description: Share of them with a predictor outside the calibration range.}

models:
  - name: model_validation
    description: >
      The plots that PU008's uncertainty rests on, one row each. They had no part in fitting or choosing the model.
    data_tests:
      - grain: {arguments: {columns: [stratum, plot_id]}}
    columns:
      - *stratum
      - *plot_id
      - *survey
      - *model_id
      - *measured_t_ha
      - *predicted_t_ha
      - {name: residual_t_ha, data_type: double, description: "Measured minus predicted, in t/ha (PU008 Eq 5)."}
      - *source_file
      - *source_row

  - name: area_predictions
    description: Predicted biomass, one row per project or control area and year.
    config: {meta: {empty_without: [ml.area_predictions]}}
    data_tests:
      - grain: {arguments: {columns: [area_id, year]}}
    columns:
      - *area_id
      - *year
      - *stratum
      - *model_id
      - *area_ha
      - *agb_t_ha
      - *agb_t
      - {name: lower_t_ha, data_type: double, description: "Lower end of the 90% conformal prediction interval, in t/ha; NULL under 9 validation plots."}
      - {name: upper_t_ha, data_type: double, description: "Upper end of that interval, in t/ha."}
      - {name: is_outside_range, data_type: boolean, description: Whether the model extrapolates here; NULL for a model run elsewhere.}
      - *outside_predictors
      - *source_file
      - *source_row

  - name: change_drivers
    description: >
      What moves the predictions of a model fitted here between the first year and the last, one row per stratum and
      dated predictor.
    data_tests:
      - grain: {arguments: {columns: [stratum, predictor]}}
    columns: *change_drivers

  - name: biomass_maps
    description: >
      The wall-to-wall maps among the exports, one row each. Band 1 is t/ha; band 2 is 1 outside the calibration range.
    data_tests:
      - grain: {arguments: {columns: [file]}}
    columns: *biomass_maps
