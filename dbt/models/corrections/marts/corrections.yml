models:
  - name: corrections
    description: >-
      What became of each row of the corrections table: one row for each record that it was applied to, or one if it
      found none.
    config: {contract: {enforced: true}, meta: {graph_group: audit, empty_without: [raw.corrections]}}
    data_tests:
      - grain:
          arguments:
            columns: [source_file, source_sheet, source_row, survey, target_file, target_sheet, target_row]
            nullable: [source_sheet, survey, target_file, target_sheet, target_row]
    columns:
      - {name: table_name, data_type: varchar, description: Input table of the record.}
      - {name: survey, data_type: varchar, description: Survey of the record.}
      - {name: area_id, data_type: varchar, description: Project area that the row names.}
      - {name: plot_id, data_type: varchar, description: Plot of the record.}
      - {name: subplot_id, data_type: varchar, description: Subplot of the record; NULL in a plot without subplots.}
      - {name: plant_id, data_type: varchar, description: Tag of the plant; NULL if it has none.}
      - {name: species, data_type: varchar, description: Species that the row names.}
      - {name: action, data_type: varchar, description: "change, confirm or drop."}
      - {name: column_name, data_type: varchar, description: "Column of the values, or `measurements` for all of a plot's."}
      - {name: old_value, data_type: varchar, description: "What the cell held, or `blank`; what the row expected, if it is not matched."}
      - {name: new_value, data_type: varchar, description: "What a change put in its place, or `blank`."}
      - {name: reason, data_type: varchar, description: The reason that the row gives.}
      - {name: is_matched, data_type: boolean, description: "Whether the record was found, so that the row is in force."}
      - {name: problem, data_type: varchar, description: Why the row is not in force.}
      - {name: target_file, data_type: varchar, description: File of the record.}
      - {name: target_sheet, data_type: varchar, description: Sheet of the record.}
      - {name: target_row, data_type: integer, description: Row of the record.}
      - {name: source_file, data_type: varchar, description: File of the correction.}
      - {name: source_sheet, data_type: varchar, description: Sheet of the correction.}
      - {name: source_row, data_type: integer, description: Row of the correction.}

  - name: open_corrections
    description: >-
      Cells that an error or a warning concerns, one row each, as the corrections table names them. findings.xlsx offers
      them to be filled in.
    config: {contract: {enforced: true}, meta: {graph_group: audit, empty_without: [raw.plots]}}
    data_tests:
      - grain:
          arguments:
            columns:
              [survey, plot_id, subplot_id, plant_id, species, column_name, old_value, source_file, source_sheet, source_row]
            nullable: [subplot_id, plant_id, species, source_file, source_sheet, source_row]
    columns:
      - {name: table_name, data_type: varchar, description: "plants, subplots or plots."}
      - {name: survey, data_type: varchar, description: Survey of the record.}
      - {name: plot_id, data_type: varchar, description: Plot of the record.}
      - {name: subplot_id, data_type: varchar, description: Subplot of the record; NULL in a plot without subplots.}
      - {name: plant_id, data_type: varchar, description: Tag of the plant.}
      - {name: species, data_type: varchar, description: Recorded species of a plant with no tag.}
      - {name: column_name, data_type: varchar, description: "The column, or `measurements` for all of a plot's or subplot's."}
      - {name: old_value, data_type: varchar, description: "What the cell holds, or `blank`."}
      - {name: severity, data_type: varchar, description: That of the gravest finding.}
      - {name: message, data_type: varchar, description: The messages of the findings.}
      - {name: source_file, data_type: varchar, description: File of the plant.}
      - {name: source_sheet, data_type: varchar, description: Sheet of the plant.}
      - {name: source_row, data_type: integer, description: Row of the plant.}

unit_tests:
  - name: a_finding_offers_the_cells_of_its_record
    model: open_corrections
    given:
      - input: ref('findings')
        rows:
          - {severity: error, code: thick, message: a, survey: S, plot_id: P1, plant_id: "7", source_file: f, source_row: 2}
          - {severity: warning, code: other, message: b, survey: S, plot_id: P1, plant_id: "f:4", source_file: f, source_row: 4}
          - {severity: info, code: other, message: c, survey: S, plot_id: P1, plant_id: "8", source_file: f, source_row: 5}
          - {severity: error, code: thick, message: d, survey: S, plot_id: P1, subplot_id: P1}
          - {severity: warning, code: other, message: e, survey: S, plot_id: P1}
      - {input: "source('raw', 'finding_codes')", rows: [{code: thick, subject: holds}]}
      - {input: "source('raw', 'plots')", rows: [{survey: S, plot_id: P1, area_m2: 500}]}
      - {input: "source('raw', 'subplots')", rows: []}
      - {input: "ref('int_doubted_sizes')", rows: []}
      - input: source('raw', 'plants')
        rows:
          - {survey: S, plot_id: P1, plant_id: "7", species: Inga, dbh_cm: 12.5, source_file: f, source_row: 2}
          - {survey: S, plot_id: P1, plant_id: "7", species: Inga, dbh_cm: 999, source_file: f, source_row: 3}
          - {survey: S, plot_id: P1, species: Ficus, height_m: 38, source_file: f, source_row: 4}
          - {survey: S, plot_id: P1, plant_id: "8", species: Inga, dbh_cm: 5, n_stems: 2, source_file: f, source_row: 5}
    expect:
      format: csv
      rows: |
        table_name,plant_id,species,column_name,old_value,message
        plants,7,,dbh_cm,12.5,a
        plants,7,,dbh_cm,999,a
        plants,,Ficus,dbh_cm,blank,b
        plants,,Ficus,height_m,38,b
        plots,,,measurements,rows 4; diameters 1016.5; heights 38.0; counts 2.0; area 500.0,d
