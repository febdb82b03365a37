models:
  - name: int_doubted_sizes
    description: The stated sizes of plots and subplots that an error casts doubt on, one row for each cell and error.
    config: {meta: {graph_group: audit, empty_without: [raw.plots]}}
    columns:
      - {name: severity, data_type: varchar, description: That of the finding.}
      - {name: message, data_type: varchar, description: That of the finding.}
      - {name: table_name, data_type: varchar, description: plots or subplots.}
      - {name: survey, data_type: varchar, description: Survey of the record.}
      - {name: plot_id, data_type: varchar, description: Plot of the record.}
      - {name: subplot_id, data_type: varchar, description: Subplot of the record; NULL for a plot.}
      - {name: column_name, data_type: varchar, description: "area_m2, radius_m, length_m or width_m."}
      - {name: old_value, data_type: varchar, description: What the cell holds.}

unit_tests:
  - name: an_error_offers_the_sizes_that_were_stated
    model: int_doubted_sizes
    given:
      - input: ref('findings')
        format: csv
        rows: |
          code,survey,plot_id,subplot_id
          biomass_impossible,S,stated,stated
          biomass_impossible,S,circle,circle
          area_missing,S,bare,
          subplot_size,S,parted,a
          size_is_code,S,sound,sound
      - input: source('raw', 'plots')
        format: csv
        rows: |
          survey,plot_id,area_m2,radius_m
          S,stated,0.05,
          S,circle,3.14,1
          S,bare,,
          S,parted,900,
          S,sound,500,
      - {input: "source('raw', 'subplots')", rows: [{survey: S, plot_id: parted, subplot_id: a, area_m2: 62}]}
    expect:
      format: csv
      rows: |
        table_name,plot_id,subplot_id,column_name,old_value
        plots,stated,,area_m2,0.05
        plots,circle,,radius_m,1
        plots,bare,,area_m2,
        subplots,parted,a,area_m2,62
