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
      - name: predictor_limits
        description: The values that each column of the `predictors/` tables can take, as far as its name tells.
        columns:
          - {name: predictor, data_type: varchar, description: Header of the column.}
          - &quantity {name: quantity, data_type: varchar, description: What it measures. NULL when its name does not tell.}
          - &least_value {name: least_value, data_type: double, description: Least value that it can take.}
          - &greatest_value {name: greatest_value, data_type: double, description: Greatest value that it can take.}
          - {name: stored_scale, data_type: double, description: "Factor by which products often store it, such as 10000."}
          - {name: fill_codes, data_type: "double[]", description: Values that mean no data.}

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

  - name: int_own_years
    description: Each zone's value of each layer and year, from that year's dates alone.
    config: {meta: {empty_without: [raw.zonal_statistics]}}
    columns:
      - *zone_type
      - *zone_id
      - *layer
      - {name: rule, data_type: varchar, description: "`mean`, `sum`, `min`, `max` or `latest`."}
      - {name: uses_same_months, data_type: boolean, description: Whether the layer follows the seasons.}
      - {name: has_month_predictors, data_type: boolean, description: Whether its months are predictors too.}
      - {name: year, data_type: integer, description: Calendar year. NULL for an undated layer.}
      - {name: months, data_type: "double[]", description: "The value of each of the twelve months, or NULL."}
      - {name: seen, data_type: "bigint[]", description: The numbers of the months that have one.}
      - {name: value, data_type: double, description: "The year's mean, sum, extreme or class. NULL for a sum that lacks a date."}

  - name: int_layer_years
    description: >-
      Each zone's value of each layer and year. A year that was seen in other months than the zone's fullest year is
      that year's value, plus the change over the months that both have.
    config: {meta: {empty_without: [raw.zonal_statistics]}}
    columns:
      - *zone_type
      - *zone_id
      - *layer
      - &year {name: year, data_type: integer, description: Calendar year. NULL when the value holds for every year.}
      - {name: value, data_type: double, description: "NULL when the two years share no month, or a sum lacks a date."}
      - {name: fullest_year, data_type: integer, description: The year that it is compared with. Its own if all are alike.}

  - name: int_layer_months
    description: Each zone's monthly predictors (aOCP V.3), with the months in which cloud hid it filled.
    config: {meta: {empty_without: [raw.zonal_statistics]}}
    columns:
      - *zone_type
      - *zone_id
      - *year
      - &predictor
        name: predictor
        data_type: varchar
        description: "Name of the layer, of a month of it such as `ndvi_m05`, or of the column in a `predictors/` table."
      - &value {name: value, data_type: double, description: In the predictor's own unit.}

  - name: int_supplied_predictors
    description: Every value of the `predictors/` tables, and whether it can be true.
    config: {meta: {empty_without: [raw.plot_predictors, raw.area_predictors, raw.pixel_predictors]}}
    columns:
      - {name: zone_type, data_type: varchar, description: "`plot`, `area` or `pixel`."}
      - {name: zone_id, data_type: varchar, description: "The plot_id, the area_id, or a pixel's unit_id."}
      - {name: stratum, data_type: varchar, description: Stratum of a pixel.}
      - *year
      - *predictor
      - *value
      - &source_file {name: source_file, data_type: varchar, description: File that the value came from.}
      - &source_sheet {name: source_sheet, data_type: varchar, description: Sheet in that file.}
      - &source_row {name: source_row, data_type: integer, description: Row in that file.}
      - *quantity
      - *least_value
      - *greatest_value
      - {name: is_possible, data_type: boolean, description: "False outside the limits, and for a code for no data."}

  - name: int_raster_findings
    description: Values and years that are left out of the predictors.
    config: {meta: {empty_without: [raw.zonal_statistics, raw.predictor_limits]}}
    columns:
      - {name: code, data_type: varchar, description: Kind of finding.}
      - {name: message, data_type: varchar, description: What was seen.}
      - {name: plot_id, data_type: varchar, description: "The plot concerned, if it is only one."}
      - {name: area_id, data_type: varchar, description: "The area concerned, if it is only one."}
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_predictors
    description: >-
      Each zone's predictors by year, from zonal statistics and from the `predictors/` tables, which outrank them.
      A predictor that a zone lacks has no row, and nor has a value that cannot be true.
    config: {meta: {empty_without: [raw.zonal_statistics, raw.plot_predictors, raw.area_predictors]}}
    columns: &predictors
      - *zone_type
      - *zone_id
      - *year
      - *predictor
      - name: value
        data_type: double
        description: >-
          In the layer's unit: the mean of the year's twelve months, or its sum, least or greatest value, made comparable
          with the zone's other years; its latest class; one month's value; or a site predictor's mean over the years.
      - {name: is_categorical, data_type: boolean, description: Whether the value is the code of a class.}

  - name: predictors
    description: One row for each plot or area, year and predictor, as the biomass model sees them.
    config: {meta: {empty_without: [raw.zonal_statistics, raw.plot_predictors, raw.area_predictors]}}
    columns: *predictors
    data_tests:
      - grain: {arguments: {columns: [zone_type, zone_id, year, predictor], nullable: [year]}}
