models:
  - name: int_census_findings
    description: Findings of the CP-AB inventory.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - &code {name: code, data_type: varchar, description: "Kind of finding."}
      - &message {name: message, data_type: varchar, description: "What was found."}
      - &survey {name: survey, data_type: varchar, description: "Census or campaign."}
      - &plot_id {name: plot_id, data_type: varchar, description: "Sample plot."}
      - &subplot_id {name: subplot_id, data_type: varchar, description: "Subplot, or the plot where it is measured whole."}
      - &plant_id {name: plant_id, data_type: varchar, description: "Plant or group, as in `plants`."}
      - &stratum {name: stratum, data_type: varchar, description: "Stratum."}
      - &source_file {name: source_file, data_type: varchar, description: "File that the row came from."}
      - &source_sheet {name: source_sheet, data_type: varchar, description: "Sheet in that file."}
      - &source_row {name: source_row, data_type: integer, description: "Row in that file."}

  - name: int_visit_problems
    description: Findings about one visit and its trees.
    config: {meta: {empty_without: ["[census]"]}}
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

  - name: int_stem_problems
    description: Findings about trees between two visits.
    config: {meta: {empty_without: ["[census]"]}}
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

  - name: int_stratum_problems
    description: Findings about strata, and their plots that were not revisited.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - *code
      - *message
      - *survey
      - *plot_id
      - *stratum

  - name: int_validation_problems
    description: Findings about validation samples and their verdicts.
    config: {meta: {empty_without: ["[census]"]}}
    columns:
      - *code
      - *message
      - *source_file
      - *source_sheet
      - *source_row
