sources:
  - name: raw
    schema: raw
    tables:
      - name: zonal_statistics
        description: Each layer and date, summarised over each plot and area by the raster engine.
        columns: &zonal_statistics
          - &zone_type {name: zone_type, data_type: varchar, description: "`plot` or `area`."}
          - &zone_id {name: zone_id, data_type: varchar, description: The plot_id or area_id.}
          - &layer {name: layer, data_type: varchar, description: "Name from the settings, or a Sentinel layer such as `ndvi`."}
          - &date {name: date, data_type: date, description: Day that the layer describes. NULL when it holds for every year.}
          - name: value
            data_type: double
            description: >-
              Area-weighted mean in the layer's unit, or the class with most area, over the part of the zone that has
              data. NULL when no part has.
          - name: valid_fraction
            data_type: double
            description: Share of the zone's area that has data, from 0 to 1. Nodata, cloud and land outside the layer have none.
      - name: layers
        description: The layers that the settings and scene folders give, one row for each date.
        columns: &layers
          - *layer
          - *date
          - {name: kind, data_type: varchar, description: "`continuous` or `categorical`."}
          - {name: resolution_m, data_type: double, description: Side in m of a square with a pixel's area. NULL for a vector layer.}
          - {name: source, data_type: varchar, description: "File, pattern or scene folder, from the project folder."}
          - {name: sensor, data_type: varchar, description: "`sentinel-1` or `sentinel-2` for a layer from scenes."}
          - name: cloud_share
            data_type: double
            description: >-
              Cloudy share, from 0 to 1, of the plots and areas that a Sentinel-2 scene shows, or of the whole scene if
              it has no mask; of the cloudiest tile in a mosaic. NULL when unknown.
          - name: is_chosen
            data_type: boolean
            description: Whether the scene is its month's image (aOCP V.3). Of other layers, false only in a sum's incomplete year.
          - {name: is_predictor, data_type: boolean, description: Whether the biomass model may use the layer.}
          - {name: yearly, data_type: varchar, description: "How a year's dates become one value: `mean`, `sum`, `min` or `max`."}
          - {name: uses_same_months, data_type: boolean, description: "Whether a zone's years are compared over the months that they share."}
          - {name: month_predictor, data_type: varchar, description: "The monthly predictor that the image gives, such as `ndvi_m05`, if any."}
      - name: layer_classes
        description: Names of the codes of categorical layers.
        columns: &layer_classes
          - *layer
          - {name: value, data_type: double, description: The code as it appears in `zonal_statistics`.}
          - {name: label, data_type: varchar, description: "Name of the class, from the vector file or the settings."}
      - name: area_strata
        description: The class of `[extraction] stratum_layer` with most area in each area that it covers.
        columns:
          - {name: area_id, data_type: varchar, description: Project area (farm).}
          - {name: stratum, data_type: varchar, description: "Name of the class, or its code when it has no name."}

models:
  - name: zonal_statistics
    description: One row for each plot or area, layer and date.
    columns: *zonal_statistics
    data_tests:
      - grain: {arguments: {columns: [zone_type, zone_id, layer, date], nullable: [date]}}
      - holds:
          name: zonal_statistics_have_a_value_where_they_have_data
          arguments: {condition: "valid_fraction between 0 and 1 and (value is null) = (valid_fraction = 0)"}

  - name: layers
    description: One row for each raster, vector or Sentinel layer and date.
    columns: *layers
    data_tests:
      - grain: {arguments: {columns: [layer, date], nullable: [date]}}

  - name: layer_classes
    description: One row for each named class of a categorical layer.
    columns: *layer_classes
    data_tests:
      - grain: {arguments: {columns: [layer, value]}}

  - name: int_predictors
    description: >-
      Each zone's predictors by year, from zonal statistics and from the `predictors/` tables, which outrank them.
      A predictor that a zone lacks has no row.
    config: {meta: {empty_without: [raw.zonal_statistics, raw.plot_predictors, raw.area_predictors]}}
    columns: &predictors
      - *zone_type
      - *zone_id
      - {name: year, data_type: integer, description: Calendar year. NULL when the value holds for every year.}
      - {name: predictor, data_type: varchar, description: "Name of the layer, or of the column in a `predictors/` table."}
      - name: value
        data_type: double
        description: >-
          In the layer's unit: the mean of the year's twelve months, with gaps interpolated; or the year's sum, least
          or greatest value; or its latest class.
      - {name: is_categorical, data_type: boolean, description: Whether the value is the code of a class.}

  - name: predictors
    description: One row for each plot or area, year and predictor, as the biomass model sees them.
    config: {meta: {empty_without: [raw.zonal_statistics, raw.plot_predictors, raw.area_predictors]}}
    columns: *predictors
    data_tests:
      - grain: {arguments: {columns: [zone_type, zone_id, year, predictor], nullable: [year]}}
