sources:
  - name: ml
    schema: ml
    tables:
      - name: stratum_estimates
        description: Written by Python, and published as `marts.stratum_estimates`.
        columns: &stratum_estimates
          - {name: stratum, data_type: varchar, description: Stratum.}
          - {name: model_id, data_type: varchar, description: "The model: PU008/stratum, VT0005/stratum, VT0005 when strata share it, or external."}
          - {name: year, data_type: integer, description: "Year of the rasters, or `vt0005.year`."}
          - {name: area_ha, data_type: double, description: "Size of the stratum, in ha."}
          - {name: weight, data_type: double, description: Its share of the whole area (Eq 19).}
          - {name: n_units, data_type: integer, description: Sampling units.}
          - {name: sampled_ha, data_type: double, description: "Size of the pixels that were predicted, in ha; a row of `predictors/pixels` is 1 ha."}
          - {name: valid_share, data_type: double, description: Share of the sampling units that has every predictor.}
          - {name: native_pixel_m2, data_type: double, description: "Size of a pixel of the coarsest raster, in m2; NULL for `predictors/pixels`."}
          - {name: outside_range_share, data_type: double, description: "Share of the pixels outside the model's range of applicability."}
          - {name: mean_t_ha, data_type: double, description: "Mean aboveground biomass, in t/ha (Eq 13)."}
          - {name: sampling_variance, data_type: double, description: "Variance of the mean from sampling, in (t/ha)2: the first term of Eq 15; 0 wall to wall."}
          - {name: model_variance, data_type: double, description: "Variance of the mean from the model's coefficients, in (t/ha)2: the second term of Eq 15."}
          - {name: t_value, data_type: double, description: "Two-sided Student's t, on all plots less the number of strata."}
          - {name: half_width_t_ha, data_type: double, description: "t times the square root of both variances, in t/ha."}
          - {name: uncertainty, data_type: double, description: The half-width over the mean.}
          - {name: printed_uncertainty, data_type: double, description: "Eq 18 as printed, which is far too small. For comparison only."}
          - {name: discount_share, data_type: double, description: "Share of the half-width that is discounted (5.1.4); 0 unless `vt0005.discount` is set."}
          - {name: discounted_mean_t_ha, data_type: double, description: "The mean less that share of the half-width, or plus it for a baseline, in t/ha."}

      - name: whole_area_estimate
        description: Written by Python, and published as `marts.whole_area_estimate`.
        columns: &whole_area_estimate
          - {name: scope, data_type: varchar, description: Always project.}
          - {name: area_ha, data_type: double, description: "Size of all strata, in ha."}
          - {name: mean_t_ha, data_type: double, description: "Mean aboveground biomass, weighted by area, in t/ha (Eq 14)."}
          - {name: sampling_variance, data_type: double, description: "Variance of the mean from sampling, in (t/ha)2: the first term of Eq 15; 0 wall to wall."}
          - {name: model_variance, data_type: double, description: "Variance of the mean from the model's coefficients, in (t/ha)2: the second term of Eq 15."}
          - {name: t_value, data_type: double, description: "Two-sided Student's t, on all plots less the number of strata."}
          - {name: half_width_t_ha, data_type: double, description: "t times the square root of both variances, in t/ha."}
          - {name: uncertainty, data_type: double, description: The half-width over the mean.}
          - {name: discount_share, data_type: double, description: "Share of the half-width that is discounted (5.1.4); 0 unless `vt0005.discount` is set."}
          - {name: discounted_mean_t_ha, data_type: double, description: "The mean less that share of the half-width, or plus it for a baseline, in t/ha."}
          - {name: agb_t, data_type: double, description: "The mean before discounting, times the size, in t."}

      - name: sampling_unit_estimates
        description: Written by Python, and published as `marts.sampling_unit_estimates`.
        columns: &sampling_unit_estimates
          - {name: stratum, data_type: varchar, description: Stratum.}
          - {name: unit_id, data_type: varchar, description: Sampling unit.}
          - {name: size_ha, data_type: double, description: "Size of its predicted pixels in the stratum, in ha (eta in Eq 13)."}
          - {name: agb_t, data_type: double, description: "Their aboveground biomass, in t (F in Eq 13)."}
          - {name: mean_t_ha, data_type: double, description: "The same, in t/ha."}

      - name: vt0005_rounds
        description: Written by Python, and published as `marts.vt0005_rounds`.
        columns: &vt0005_rounds
          - {name: model_id, data_type: varchar, description: "The model: PU008/stratum, VT0005/stratum, VT0005 when strata share it, or external."}
          - {name: round_number, data_type: integer, description: "Round, from 1."}
          - {name: n_calibration, data_type: integer, description: Plots that selected the predictors and were fitted.}
          - {name: n_validation, data_type: integer, description: Plots that were held out.}
          - {name: predictors, data_type: varchar, description: "The predictors of this round, separated by commas."}
          - {name: rmse_t_ha, data_type: double, description: "RMSE on the held-out plots, in t/ha."}
          - {name: bias_t_ha, data_type: double, description: "Their mean of measured minus predicted, in t/ha."}

models:
  - name: stratum_estimates
    description: VT0005's estimate of aboveground biomass, one row per stratum.
    data_tests:
      - grain: {arguments: {columns: [stratum]}}
    columns: *stratum_estimates

  - name: whole_area_estimate
    description: VT0005's estimate over all strata. One row, or none if a stratum lacks an estimate or a size.
    data_tests:
      - grain: {arguments: {columns: [scope]}}
    columns: *whole_area_estimate

  - name: sampling_unit_estimates
    description: VT0005's predictions, summed to one row per stratum and sampling unit.
    data_tests:
      - grain: {arguments: {columns: [stratum, unit_id]}}
    columns: *sampling_unit_estimates

  - name: vt0005_rounds
    description: VT0005's cross-validation (5.1.3.1), one row per model and round.
    data_tests:
      - grain: {arguments: {columns: [model_id, round_number]}}
    columns: *vt0005_rounds
