models:
  - name: int_planting_findings
    description: Findings about plantings.
    config: {meta: {empty_without: [raw.plantings]}}
    columns:
      - &code {name: code, data_type: varchar, description: "Kind of finding."}
      - &message {name: message, data_type: varchar, description: "What was found."}
      - &survey {name: survey, data_type: varchar, description: "Census or campaign."}
      - &plot_id {name: plot_id, data_type: varchar, description: "Sample plot."}
      - &area_id {name: area_id, data_type: varchar, description: "Planted area."}
      - &source_file {name: source_file, data_type: varchar, description: "File that the row came from."}
      - &source_sheet {name: source_sheet, data_type: varchar, description: "Sheet in that file."}
      - &source_row {name: source_row, data_type: integer, description: "Row in that file."}

  - name: int_planting_row_problems
    description: Findings about rows of plantings and of their reference tables.
    config: {meta: {empty_without: [raw.plantings]}}
    columns:
      - *code
      - *message
      - *area_id
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_planting_count_problems
    description: Findings about counts of living plants.
    config: {meta: {empty_without: [raw.plantings]}}
    columns:
      - *code
      - *message
      - *area_id
      - *source_file
      - *source_sheet
      - *source_row

  - name: int_planting_stock_problems
    description: Findings about the stocks of planted areas.
    config: {meta: {empty_without: [raw.plantings]}}
    columns:
      - *code
      - *message
      - *survey
      - *plot_id
      - *area_id
      - *source_file
      - *source_sheet
      - *source_row
