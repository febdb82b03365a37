sources:
  - name: raw
    schema: raw
    tables:
      - name: settings
        description: treeledger.toml, one row per value that is set, defaults included.
        columns:
          - {name: key, data_type: varchar, description: Section and key joined by dots.}
          - {name: value, data_type: varchar, description: The value as text; a list is JSON.}
      - name: input_files
        description: Every file that the run could read.
        columns:
          - {name: file, data_type: varchar, description: Path relative to the project folder.}
          - {name: sha256, data_type: varchar, description: SHA-256 of its content.}
      - name: finding_codes
        description: The catalogue of findings.
        columns:
          - {name: code, data_type: varchar, description: Kind of finding.}
          - {name: subject, data_type: varchar, description: What it concerns.}
          - {name: severity, data_type: varchar, description: "error, warning or info."}
          - {name: meaning, data_type: varchar, description: What was noticed and what became of it.}
          - {name: remedy, data_type: varchar, description: What to do about it.}
      - name: input_findings
        description: Problems found in the files and their geometry.
        columns: &finding_columns
          - {name: severity, data_type: varchar, description: "error, warning or info."}
          - {name: code, data_type: varchar, description: Kind of finding.}
          - {name: message, data_type: varchar, description: Cause and remedy.}
          - {name: survey, data_type: varchar, description: Survey concerned.}
          - {name: plot_id, data_type: varchar, description: Plot concerned.}
          - {name: subplot_id, data_type: varchar, description: Subplot concerned.}
          - {name: plant_id, data_type: varchar, description: Plant concerned.}
          - {name: area_id, data_type: varchar, description: Area concerned.}
          - {name: stratum, data_type: varchar, description: Stratum concerned.}
          - {name: source_file, data_type: varchar, description: File to correct.}
          - {name: source_sheet, data_type: varchar, description: Sheet to correct.}
          - {name: source_row, data_type: integer, description: Row to correct.}
          - {name: rejects, data_type: boolean, description: "Whether it rejects the subplot, or without one the plot."}

  - name: ml
    schema: ml
    tables:
      - name: step_findings
        description: Findings of the Python assets.
        columns: *finding_columns
      - name: step_stages
        description: What each Python asset did, or what it needs.
        columns:
          - {name: stage, data_type: varchar, description: Name of the stage.}
          - {name: status, data_type: varchar, description: "done, partial or skipped."}
          - {name: reason, data_type: varchar, description: "What it did, or what it needs."}
