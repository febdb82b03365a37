models:
  - name: settings
    description: The settings that made this result, one row per value, defaults included.
    config: {meta: {graph_group: audit}}
    data_tests:
      - grain: {arguments: {columns: [key]}}
    columns:
      - {name: key, data_type: varchar, description: Section and key joined by dots.}
      - {name: value, data_type: varchar, description: The value as text; a list is JSON.}

  - name: input_files
    description: The files that this result was made from, one row each.
    config: {meta: {graph_group: audit}}
    data_tests:
      - grain: {arguments: {columns: [file]}}
    columns:
      - {name: file, data_type: varchar, description: Path relative to the project folder.}
      - {name: sha256, data_type: varchar, description: SHA-256 of its content.}

  - name: findings
    description: Problems and corrections from every stage, one row each.
    config: {meta: {graph_group: audit}}
    data_tests:
      - holds:
          name: findings_are_complete
          arguments: {condition: "severity in ('error', 'warning', 'info') and code != '' and message != ''"}
      - holds:
          name: nothing_left_out
          arguments: {condition: "severity != 'error'"}
          config: {severity: warn}
      - holds:
          name: no_warnings
          arguments: {condition: "severity != 'warning'"}
          config: {severity: warn}
    columns:
      - {name: severity, data_type: varchar, description: "error: something was left out of the figures; warning: needs a look; info: a routine step."}
      - {name: code, data_type: varchar, description: Kind of finding.}
      - {name: message, data_type: varchar, description: What was seen and its likely cause.}
      - {name: survey, data_type: varchar, description: Survey concerned.}
      - {name: plot_id, data_type: varchar, description: Plot concerned.}
      - {name: subplot_id, data_type: varchar, description: Subplot concerned.}
      - {name: plant_id, data_type: varchar, description: Plant or group concerned.}
      - {name: area_id, data_type: varchar, description: Project area concerned.}
      - {name: stratum, data_type: varchar, description: Stratum concerned.}
      - {name: collector, data_type: varchar, description: Who measured the plot.}
      - {name: source_file, data_type: varchar, description: File to correct.}
      - {name: source_sheet, data_type: varchar, description: Sheet in that file.}
      - {name: source_row, data_type: integer, description: Row in that file.}
      - {name: remedy, data_type: varchar, description: What to do about findings of this kind.}

  - name: stages
    description: What each stage did, or what it needs, one row each.
    config: {meta: {graph_group: audit}}
    data_tests:
      - grain: {arguments: {columns: [stage]}}
      - holds:
          name: stages_complete
          arguments: {condition: "status != 'partial'"}
          config: {severity: warn}
    columns:
      - {name: stage, data_type: varchar, description: Name of the stage.}
      - {name: status, data_type: varchar, description: "done; partial, when some strata or areas have no figure; or skipped."}
      - {name: reason, data_type: varchar, description: "What the stage did, or what it needs."}

  - name: collector_findings
    description: Findings on each collector's plots, one row per collector.
    config: {meta: {graph_group: audit}}
    data_tests:
      - grain: {arguments: {columns: [collector], nullable: [collector]}}
    columns:
      - {name: collector, data_type: varchar, description: Who measured; NULL for plots that name nobody.}
      - {name: plot_count, data_type: bigint, description: Plot visits.}
      - {name: error_count, data_type: bigint, description: Errors on those plots.}
      - {name: warning_count, data_type: bigint, description: Warnings on those plots.}
      - {name: info_count, data_type: bigint, description: Routine corrections on those plots.}

  - name: compliance
    description: Each checkable requirement of each standard in use, one row per requirement and scope.
    config: {meta: {graph_group: audit}}
    data_tests:
      - grain: {arguments: {columns: [standard, section, requirement, scope]}}
      - holds:
          name: requirements_met
          arguments: {condition: "status != 'fail'"}
          config: {severity: warn}
    columns:
      - {name: standard, data_type: varchar, description: "PT006, PU008, VT0005, CP-AB or aOCP."}
      - {name: section, data_type: varchar, description: Where the standard asks for it.}
      - {name: requirement, data_type: varchar, description: What it asks.}
      - {name: scope, data_type: varchar, description: "The stratum or other subject checked, or `project`."}
      - {name: observed, data_type: varchar, description: What the project's data show.}
      - {name: status, data_type: varchar, description: "pass, fail, or unknown where the data cannot tell."}

unit_tests:
  - name: a_finding_goes_to_the_collector_of_its_visit
    model: findings
    given:
      - input: ref('plots')
        rows:
          - {survey: "2024", plot_id: P1, collector: Team A}
          - {survey: "2025", plot_id: P1, collector: Team B}
          - {survey: "2025", plot_id: P2, collector: Team A}
      - input: source('raw', 'input_findings')
        rows:
          - {code: on_a_visit, survey: "2025", plot_id: P1}
          - {code: either_team, plot_id: P1}
          - {code: only_one_team, plot_id: P2}
      - {input: "source('ml', 'step_findings')", rows: [{code: no_plot}]}
      - {input: "source('raw', 'finding_codes')", rows: []}
      - {input: "ref('int_field_findings')", rows: []}
      - {input: "ref('int_raster_findings')", rows: []}
      - {input: "ref('int_model_findings')", rows: []}
      - {input: "ref('int_carbon_findings')", rows: []}
      - {input: "ref('int_planting_findings')", rows: []}
      - {input: "ref('int_census_findings')", rows: []}
    expect:
      rows:
        - {code: on_a_visit, collector: Team B}
        - {code: either_team, collector: null}
        - {code: only_one_team, collector: Team A}
        - {code: no_plot, collector: null}

  - name: every_collector_has_a_row
    model: collector_findings
    given:
      - input: ref('plots')
        rows: [{collector: Team A}, {collector: Team A}, {collector: Team B}, {collector: null}]
      - input: ref('findings')
        rows:
          - {collector: Team A, plot_id: P1, severity: error}
          - {collector: Team A, plot_id: P2, severity: info}
          - {collector: null, plot_id: P4, severity: warning}
          - {collector: null, plot_id: null, severity: error}
    expect:
      rows:
        - {collector: Team A, plot_count: 2, error_count: 1, warning_count: 0, info_count: 1}
        - {collector: Team B, plot_count: 1, error_count: 0, warning_count: 0, info_count: 0}
        - {collector: null, plot_count: 1, error_count: 0, warning_count: 1, info_count: 0}
