models:
  - name: int_plant_flags
    description: Each correction or doubt on a plant or group sample, with the values behind it.
    config: {meta: {empty_without: [raw.plants]}}
    columns:
      - &survey {name: survey, data_type: varchar, description: Campaign or census.}
      - &plot_id {name: plot_id, data_type: varchar, description: Sample plot.}
      - &subplot_id
        name: subplot_id
        data_type: varchar
        description: Subplot; the plot_id where the plot is its own subplot.
      - &plant_id
        name: plant_id
        data_type: varchar
        description: Tag of the plant, or the file and row of a plant without one.
      - &stratum {name: stratum, data_type: varchar, description: Stratum of the plot.}
      - {name: recorded_species, data_type: varchar, description: Name as it was written.}
      - {name: habit, data_type: varchar, description: "tree, shrub, palm or non_woody."}
      - {name: recorded_dbh_cm, data_type: double, description: "DBH as recorded, in cm; the mean of several rows."}
      - name: recorded_circumference_cm
        data_type: double
        description: Circumference as recorded, in cm; the mean of several rows.
      - name: recorded_height_m
        data_type: double
        description: Height as recorded, in m; the tallest stem, or the mean of a group's samples.
      - name: recorded_wood_density_g_cm3
        data_type: double
        description: Wood density as recorded, in g/cm3; the mean of several rows.
      - {name: row_count, data_type: integer, description: Rows of raw.plants that it holds.}
      - name: measured_stem_count
        data_type: integer
        description: Stems whose diameter was measured; NULL for a group.
      - name: n_stems
        data_type: integer
        description: "Stems in Eq 4: as recorded, else those measured. NULL for a group."
      - {name: mean_stem_dbh_cm, data_type: double, description: "Mean DBH of the stems in cm, the input of Eq 4."}
      - {name: mean_stem_d10_cm, data_type: double, description: "Mean D10 of the stems in cm, the input of Eq 4."}
      - {name: max_dbh_cm, data_type: double, description: Threshold for DBH in cm (PT006 5.3.2).}
      - {name: max_height_m, data_type: double, description: Threshold for height in m (PT006 5.3.2).}
      - name: dbh_cm
        data_type: double
        description: DBH in cm, after Eq 4 and the corrections; for a group, the mean of its samples.
      - name: dbh_method
        data_type: varchar
        description: >-
          measured, from_d10 (Eq 5 inverted), eq_2d, height_curve or species_mean. For a group, the last of these that
          a sample needed.
      - name: d10_cm
        data_type: double
        description: Diameter at 10 cm, in cm; for a group, the mean of its samples.
      - {name: d10_method, data_type: varchar, description: "measured, eq_5 or species_mean."}
      - name: height_m
        data_type: double
        description: Height in m, after the corrections; for a group, the mean of its samples.
      - name: height_method
        data_type: varchar
        description: measured, eq_2b, height_curve, or threshold for a derived height that was held to it.
      - name: exclusion_reason
        data_type: varchar
        description: dead, non_woody or below_minimum_height; NULL for a plant that counts.
      - &source_file {name: source_file, data_type: varchar, description: File of the first row that it came from.}
      - &source_sheet {name: source_sheet, data_type: varchar, description: Sheet of that row.}
      - &source_row {name: source_row, data_type: integer, description: Number of that row.}
      - {name: equation_id, data_type: varchar, description: "Allometric equation, as listed in marts.equations."}
      - name: rejects_subplot
        data_type: boolean
        description: Whether it should count but cannot be computed, which rejects its subplot.
      - &code {name: code, data_type: varchar, description: Kind of finding.}

  - name: int_plant_checks
    description: Findings on plants. Where a routine kind is common, one finding counts them.
    config: {meta: {empty_without: [raw.plants]}}
    columns:
      - *code
      - &message {name: message, data_type: varchar, description: What was seen.}
      - *survey
      - *plot_id
      - *subplot_id
      - *plant_id
      - *stratum
      - *source_file
      - *source_sheet
      - *source_row
      - {name: plant_count, data_type: bigint, description: Plants that the finding is about.}

  - name: int_group_checks
    description: Findings on sampled groups (PT006 5.2.3).
    config: {meta: {empty_without: [raw.plants]}}
    columns:
      - *code
      - *message
      - *survey
      - *plot_id
      - *subplot_id
      - *plant_id
      - *stratum
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_plot_checks
    description: Findings on plots and subplots (PT006 5.2.2).
    config: {meta: {empty_without: [raw.plots]}}
    columns:
      - *code
      - *message
      - *survey
      - *plot_id
      - *subplot_id
      - *stratum
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_reference_checks
    description: Findings on the reference tables, and on what stands in where they are silent.
    config: &needs_names
      meta:
        empty_without:
          - raw.plants
          - raw.plantings
          - raw.survival
          - raw.growth
          - raw.component_equations
          - raw.sample_trees
          - raw.wood_samples
          - raw.equations
    columns:
      - *code
      - *message
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_name_checks
    description: Findings on how names were read.
    config: *needs_names
    columns:
      - *code
      - *message
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_field_findings
    description: Every finding of the field stage.
    columns:
      - *code
      - *message
      - *survey
      - *plot_id
      - *subplot_id
      - *plant_id
      - *stratum
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_field_compliance
    description: PT006's field requirements, per stratum.
    config: {meta: {empty_without: [raw.plants]}}
    columns:
      - {name: standard, data_type: varchar, description: PT006.}
      - {name: section, data_type: varchar, description: Section of the standard.}
      - {name: requirement, data_type: varchar, description: What the section asks.}
      - {name: scope, data_type: varchar, description: Stratum.}
      - {name: observed, data_type: varchar, description: What the accepted plots show.}
      - {name: status, data_type: varchar, description: "pass, fail or unknown."}
