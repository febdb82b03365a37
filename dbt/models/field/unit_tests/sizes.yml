# Long numbers are the printed equations, worked out in Python.
unit_tests:
  - name: circumference_is_divided_by_pi_and_zero_is_missing
    description: >-
      A DBH outranks a circumference. A row without a tag is named by its place, and a plot without subplots is its
      own.
    model: stg_plant_rows
    given:
      - input: source('raw', 'plants')
        format: csv
        rows: |
          plot_id,subplot_id,plant_id,dbh_cm,circumference_cm,d10_cm,source_file,source_row
          P1,01,girth,,100,,a.csv,2
          P1,01,both,20,100,,a.csv,3
          P1,01,zero,0,0,0,a.csv,4
          P1,01,entry:7,5,,,a.csv,5
          P2,,,5,,,a.csv,6
    expect:
      format: csv
      rows: |
        subplot_id,plant_id,is_tagged,recorded_dbh_cm,stem_dbh_cm,stem_d10_cm,status
        01,girth,true,,31.830988618379067,,alive
        01,both,true,20,20,,alive
        01,zero,true,0,,,alive
        01,entry:7,false,5,5,,alive
        P2,a.csv:6,false,5,5,,alive

  - name: rows_that_share_a_plant_id_are_stems
    description: The same id in another subplot, survey or group is another plant.
    model: stems
    given:
      - input: ref('stg_plant_rows')
        format: csv
        rows: |
          survey,plot_id,subplot_id,group_id,plant_id,source_row
          2024,P1,01,,1,2
          2024,P1,01,,1,3
          2024,P1,02,,1,4
          2025,P1,01,,1,5
          2024,P1,01,G1,1,6
    expect:
      format: csv
      rows: |
        source_row
        2
        3

  - name: stems_are_brought_to_one_row
    description: >-
      Dead stems of a living plant are left out. Two spellings of one species agree, and two species do not.
    model: int_multi_stem_plants
    given:
      - input: ref('stems')
        format: csv
        rows: |
          plant_id,recorded_species,status,stem_dbh_cm,stem_d10_cm,recorded_height_m,source_row
          plain,Inga,alive,10,,8,3
          plain,guaba,alive,14,,,2
          half_dead,Inga,alive,10,,8,4
          half_dead,Inga,dead,30,,9,5
          dead,Inga,dead,10,,,6
          dead,Inga,dead,20,,,7
          one_base,Inga,alive,4,12,3,8
          one_base,Inga,alive,6,12,3,9
          clash,Inga,alive,10,,8,10
          clash,Teak,alive,12,,8,11
          repeated,Inga,alive,10,,8,12
          repeated,Inga,alive,10,,8,13
      - input: ref('int_names')
        format: csv
        rows: |
          recorded_name,species_key
          Inga,Inga
          guaba,Inga
          Teak,Tectona grandis
    expect:
      format: csv
      rows: |
        plant_id,status,mean_stem_dbh_cm,dbh_count,d10_count,recorded_height_m,row_count,fault,doubt,source_row
        plain,alive,12,2,0,8,2,,,2
        half_dead,alive,10,1,0,8,2,,,4
        dead,dead,15,2,0,,2,,,6
        one_base,alive,5,2,1,3,2,,,8
        clash,alive,11,2,0,8,2,conflicting_species,,10
        repeated,alive,10,2,0,8,2,,the very same diameter,12

  - name: eq4_combines_stems
    description: >-
      The mean stem times the root of n_stems, which defaults to the stems measured. Above 40 cm, the mean alone.
    model: int_measured_plants
    given:
      - input: ref('stg_plant_rows')
        format: csv
        rows: |
          plant_id,recorded_species,stem_dbh_cm,stem_d10_cm,recorded_n_stems
          single,unknown,10,,
          one_mean,unknown,10,,9
          at_40,unknown,40,,4
          above_40,unknown,40.5,,4
          basal,unknown,,3,4
          both,unknown,3,8,4
          four_rows,unknown,99,,
      - input: ref('int_multi_stem_plants')
        format: csv
        rows: |
          plant_id,recorded_species,mean_stem_dbh_cm,dbh_count,d10_count,recorded_n_stems,dead_stem_count
          four_rows,unknown,12,4,0,,0
          one_dead,unknown,12,4,0,5,1
      - input: ref('int_names')
        format: csv
        rows: |
          recorded_name,habit,max_dbh_cm,max_height_m
          unknown,,1590,70
          coffee,shrub,20,8
          maize,non_woody,1590,70
    expect:
      format: csv
      rows: |
        plant_id,n_stems,measured_dbh_cm,measured_d10_cm
        single,1,10,
        one_mean,9,30,
        at_40,4,80,
        above_40,4,40.5,
        basal,4,,6
        both,4,6,8
        four_rows,4,24,
        one_dead,4,24,

  - name: habit_and_what_counts
    description: >-
      The habit is the record's, else the species', else shrub for a D10 alone, else tree. Living woody plants of at
      least 1.3 m count, and so do those without a height. A clash of species is not hidden by a non-woody one.
    model: int_measured_plants
    given:
      - input: ref('stg_plant_rows')
        format: csv
        rows: |
          plant_id,recorded_species,recorded_habit,status,stem_dbh_cm,stem_d10_cm,recorded_height_m,cover_percent
          own_habit,coffee,tree,alive,5,,3,
          species_habit,coffee,,alive,5,,3,
          d10_only,unknown,,alive,,4,,
          no_height,unknown,,alive,5,,0,
          cover_only,unknown,,alive,,,,60
          at_limit,unknown,,alive,,,1.3,
          short,unknown,,alive,,,1.29,
          thin_base,unknown,tree,alive,,1.2,,
          crop,maize,,alive,,,2,
          dead,unknown,,dead,30,,20,
      - input: ref('int_multi_stem_plants')
        format: csv
        rows: |
          plant_id,recorded_species,status,fault
          clash,maize,alive,conflicting_species
      - input: ref('int_names')
        format: csv
        rows: |
          recorded_name,habit,max_dbh_cm,max_height_m
          unknown,,1590,70
          coffee,shrub,20,8
          maize,non_woody,1590,70
    expect:
      format: csv
      rows: |
        plant_id,habit,exclusion_reason
        own_habit,tree,
        species_habit,shrub,
        d10_only,shrub,
        no_height,tree,
        cover_only,non_woody,non_woody
        at_limit,tree,
        short,tree,below_minimum_height
        thin_base,tree,below_minimum_height
        crop,non_woody,non_woody
        dead,tree,dead
        clash,non_woody,

  - name: thresholds_mark_values_invalid
    description: A threshold applies after Eq 4. That of D10 is Eq 5 of that of DBH, here 25.388 cm.
    model: int_measured_plants
    given:
      - input: ref('stg_plant_rows')
        format: csv
        rows: |
          plant_id,recorded_species,stem_dbh_cm,stem_d10_cm,recorded_height_m,recorded_n_stems
          at_limits,coffee,20,25.3,8,
          over_limits,coffee,20.1,25.4,8.1,
          over_together,coffee,11,,,4
      - {input: "ref('int_multi_stem_plants')", rows: []}
      - input: ref('int_names')
        format: csv
        rows: |
          recorded_name,habit,max_dbh_cm,max_height_m
          unknown,,1590,70
          coffee,shrub,20,8
          maize,non_woody,1590,70
    expect:
      format: csv
      rows: |
        plant_id,valid_dbh_cm,valid_d10_cm,valid_height_m
        at_limits,20,25.3,8
        over_limits,,,
        over_together,,,

  - name: species_means_use_valid_living_plants
    description: Invalid diameters and plants that do not count stay out of the mean.
    model: int_mean_diameters
    given:
      - input: ref('int_screened_plants')
        format: csv
        rows: |
          species_key,measured_dbh_cm,valid_dbh_cm,exclusion_reason
          Inga,10,10,
          Inga,20,20,
          Inga,2500,,
          Inga,90,90,dead
    expect:
      format: csv
      rows: |
        species_key,mean_dbh_cm
        Inga,15

  - name: corrections_with_e
    description: >-
      Eq 2b gives a height, Eq 2d or Eq 5 a DBH, and the species' mean a DBH when nothing is valid. At E = 0.5, Eq 2d
      gives 360 cm for 40 m and has no root for 110 m. Dead plants are not corrected.
    model: int_corrected_plants
    given:
      - input: ref('int_screened_plants')
        format: csv
        rows: |
          survey,plot_id,plant_id,species_key,habit,measured_dbh_cm,valid_dbh_cm,measured_d10_cm,valid_d10_cm,measured_height_m,valid_height_m,max_dbh_cm,max_height_m,exclusion_reason
          2024,P1,no_height,A,tree,20,20,,,,,200,70,
          2024,P1,no_dbh,A,tree,,,,,12,12,200,70,
          2024,P1,too_thick,A,tree,320,,,,12,12,200,70,
          2024,P1,neither,A,tree,2500,,,,,,200,70,
          2024,P1,only_d10,A,tree,,,10,10,5,5,200,70,
          2024,P1,absurd,A,tree,,,,,40,40,200,70,
          2024,P1,no_root,A,tree,,,,,110,110,1590,120,
          2024,P1,no_peers,B,tree,,,,,,,200,70,
          2024,P1,held_down,A,tree,20,20,,,,,200,8,
          2024,P1,dead,A,tree,320,,,,,,200,70,dead
      - input: ref('int_plots')
        format: csv
        rows: |
          survey,plot_id,stress_e
          2024,P1,0.5
      - {input: "ref('height_curves')", rows: []}
      - input: ref('int_mean_diameters')
        format: csv
        rows: |
          species_key,mean_dbh_cm
          A,30
    expect:
      format: csv
      rows: |
        plant_id,dbh_cm,dbh_method,height_m,height_method
        no_height,20,measured,10.640064275624367,eq_2b
        no_dbh,24.900453904887012,eq_2d,12,measured
        too_thick,24.900453904887012,eq_2d,12,measured
        neither,30,species_mean,13.257893709146446,eq_2b
        only_d10,7.1230125523012555,from_d10,5,measured
        absurd,,,40,measured
        no_root,,,110,measured
        no_peers,,,,
        held_down,20,measured,8,threshold
        dead,320,measured,,

  - name: eq5_gives_d10
    description: A measured D10 outranks Eq 5. A species that is measured only at 10 cm lends its mean D10.
    model: int_corrected_plants
    given:
      - input: ref('int_screened_plants')
        format: csv
        rows: |
          plant_id,species_key,valid_dbh_cm,measured_dbh_cm,valid_d10_cm,measured_d10_cm,max_dbh_cm
          from_dbh,A,4,4,,,200
          measured,A,4,4,9,9,200
          nothing,A,,,,,200
      - {input: "ref('int_plots')", rows: []}
      - {input: "ref('height_curves')", rows: []}
      - input: ref('int_mean_diameters')
        format: csv
        rows: |
          species_key,mean_d10_cm
          A,5
    expect:
      format: csv
      rows: |
        plant_id,d10_cm,d10_method
        from_dbh,6.268000000000001,eq_5
        measured,9,measured
        nothing,5,species_mean

  - name: corrections_without_e
    description: The curve H = DBH^0.5 stands in for Eq 2b and 2d, and is not followed beyond its largest DBH.
    model: int_corrected_plants
    given:
      - input: ref('int_screened_plants')
        format: csv
        rows: |
          plant_id,habit,valid_dbh_cm,measured_dbh_cm,valid_height_m,measured_height_m,max_dbh_cm,max_height_m
          no_height,tree,16,16,,,1590,70
          beyond,tree,144,144,,,1590,70
          no_dbh,tree,,,4,4,1590,70
          too_tall,tree,,,9,9,1590,70
          no_curve,palm,16,16,,,1590,70
      - {input: "ref('int_plots')", rows: []}
      - input: ref('height_curves')
        format: csv
        rows: |
          habit,intercept,slope,curvature,max_dbh_cm
          tree,0,0.5,0,64
      - {input: "ref('int_mean_diameters')", rows: []}
    expect:
      format: csv
      rows: |
        plant_id,dbh_cm,dbh_method,height_m,height_method
        no_height,16,measured,4.0,height_curve
        beyond,144,measured,7.999999999999998,height_curve
        no_dbh,15.999999999999998,height_curve,4,measured
        too_tall,,,9,measured
        no_curve,16,measured,,

  - name: height_curve_is_fitted_and_ends_at_its_peak
    description: >-
      The trees lie on ln H = 1 + ln D - 0.125 (ln D)^2, which peaks at e^4 cm. One palm is too few for a curve.
    model: height_curves
    given:
      - input: ref('int_screened_plants')
        format: csv
        rows: |
          habit,valid_dbh_cm,valid_height_m
          tree,2,5.1196729180639835
          tree,5,9.832090857173142
          tree,20,17.7064820792109
          tree,100,19.18677291116728
          palm,30,5
      - input: ref('int_plots')
        format: csv
        rows: |
          plot_id,stress_e
          P1,
      - input: source('raw', 'settings')
        format: csv
        rows: |
          key,value
          field.min_height_fit_plants,4
    expect:
      format: csv
      rows: |
        habit,fitted_habit,plant_count,intercept,slope,curvature,max_dbh_cm
        tree,tree,4,1,1,-0.125,54.59815
        shrub,tree,4,1,1,-0.125,54.59815
        palm,tree,4,1,1,-0.125,54.59815
