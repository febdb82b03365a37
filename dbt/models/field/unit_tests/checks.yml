unit_tests:
  - name: corrections_slips_and_the_d10_rule_are_flagged
    description: A plant with nothing wrong has no row, and one with two things wrong has two.
    model: int_plant_flags
    given:
      - input: ref('plants')
        format: csv
        rows: |
          plant_id,habit,mean_stem_dbh_cm,mean_stem_d10_cm,n_stems,measured_stem_count,dbh_cm,dbh_method,d10_method,recorded_height_m,height_m,height_method,max_dbh_cm,max_height_m,is_group
          sound,tree,20,,1,1,20,measured,,10,10,measured,200,70,false
          both_over,tree,2500,,1,1,25,species_mean,,180,15,eq_2b,200,70,false
          no_height,tree,20,,1,1,20,measured,,,15,eq_2b,200,70,false
          no_dbh,tree,,,1,1,12,eq_2d,,10,10,measured,200,70,false
          tree_by_d10,tree,,5,7,1,9,from_d10,measured,10,10,measured,200,70,false
          in_mm,tree,180,,1,1,180,measured,,10,10,measured,200,70,false
          in_cm,tree,3,,1,1,3,measured,,60,60,measured,200,70,false
          swapped,tree,12,,1,1,12,measured,,42,42,measured,200,70,false
          bushy,shrub,,4,7,1,,,measured,3,3,measured,200,70,false
          few_stems,shrub,,4,6,1,,,measured,3,3,measured,200,70,false
          thick_stems,shrub,,14,7,1,,,measured,3,3,measured,200,70,false
          many_thin,tree,4,,7,7,10.6,measured,,10,10,measured,200,70,false
          one_of_three,tree,12,,3,1,20.8,measured,,10,10,measured,200,70,false
          miscounted,tree,12,,1,3,12,measured,,10,10,measured,200,70,false
      - {input: "ref('group_samples')", rows: []}
      - {input: "ref('subplots')", rows: []}
    expect:
      format: csv
      rows: |
        plant_id,code
        both_over,dbh_over_threshold
        both_over,height_over_threshold
        no_height,height_from_dbh
        no_dbh,dbh_from_height
        tree_by_d10,dbh_from_d10
        in_mm,too_stout
        in_cm,too_slender
        swapped,too_slender
        few_stems,dbh_expected
        thick_stems,dbh_expected
        many_thin,d10_expected
        one_of_three,stems_unmeasured
        miscounted,stem_count_too_low

  - name: plants_outside_their_design_are_flagged
    description: A plant that is held has its finding elsewhere.
    model: int_plant_flags
    given:
      - input: ref('plants')
        format: csv
        rows: |
          survey,plot_id,plant_id,is_group,is_counted,rejects_subplot,exclusion_reason,recorded_trees_per_ha
          2024,P1,factor,false,true,false,,20
          2024,P1,blank,false,true,false,,
          2024,P2,thin,false,false,false,below_size_class,
          2024,P2,held,false,false,true,size_is_code,
      - {input: "ref('group_samples')", rows: []}
      - input: ref('subplots')
        rows: [{survey: "2024", plot_id: P1, design: trees_per_ha}]
    expect:
      rows: [{plant_id: blank, code: trees_per_ha_missing}, {plant_id: thin, code: below_size_class}]

  - name: routine_findings_are_counted_beyond_ten_per_plot
    description: A plot without heights gets one finding, and so does a file of small plots without them.
    model: int_plant_checks
    given:
      - input: ref('int_plant_flags')
        format: sql
        rows: |
          select
              '2024' as survey, plot_id, 'x' as subplot_id, source_row::varchar as plant_id, 'all' as stratum, code,
              source_file, null::varchar as source_sheet, source_row, '' as recorded_species, '' as equation_id,
              '' as dbh_method, '' as d10_method, '' as height_method, 1 as n_stems, 1 as mean_stem_dbh_cm,
              1 as mean_stem_d10_cm, 1 as dbh_cm, 1 as d10_cm, 1 as height_m, 1 as recorded_height_m, 1 as max_dbh_cm,
              1 as max_height_m
          from (
              select 'P1', 'height_from_dbh', 'a.csv', unnest(range(2, 13))
              union all values ('P1', 'no_diameter', 'a.csv', 13), ('P2', 'height_from_dbh', 'a.csv', 14)
              union all select 'Q' || range, 'height_from_dbh', 'b.csv', range from range(20, 32)
          ) as t (plot_id, code, source_file, source_row)
      - input: ref('plants')
        format: sql
        rows: select if(range < 100, 'a.csv', 'b.csv') as source_file from range(120)
    expect:
      format: csv
      rows: |
        plot_id,plant_id,code,plant_count,source_row
        P1,,height_from_dbh,11,2
        P1,13,no_diameter,1,13
        P2,14,height_from_dbh,1,14
        ,,height_from_dbh,12,20

  - name: group_rules
    description: Table 2 asks for 6 samples of 12 plants, 3 of 13, 5 of 20, 3 of 21, 5 of 30 and 3 of 31.
    model: int_group_checks
    given:
      - input: ref('int_groups')
        format: csv
        rows: |
          survey,plot_id,subplot_id,group_id,recorded_species,habit,status,group_size,sample_count,dbh_cm,planting_year,has_mixed_species,has_mixed_years,dead_sample_count
          2024,P1,01,5_of_12,cacao,tree,alive,12,5,5,2018,false,false,0
          2024,P1,01,3_of_13,cacao,tree,alive,13,3,5,2018,false,false,0
          2024,P1,01,4_of_20,cacao,tree,alive,20,4,5,2018,false,false,0
          2024,P1,01,3_of_21,cacao,tree,alive,21,3,5,2018,false,false,0
          2024,P1,01,4_of_30,cacao,tree,alive,30,4,5,2018,false,false,0
          2024,P1,01,3_of_31,cacao,tree,alive,31,3,5,2018,false,false,0
          2024,P1,01,2_of_31,cacao,tree,alive,31,2,5,2018,false,false,0
          2024,P1,01,five,cacao,tree,alive,5,3,5,2018,false,false,0
          2024,P1,01,thick_crop,cacao,tree,alive,6,3,12,2018,false,false,0
          2024,P1,01,thick_shade,inga,tree,alive,6,3,10,2018,false,false,0
          2024,P1,01,no_year,cacao,tree,alive,6,3,5,,false,false,0
          2024,P1,01,two_years,cacao,tree,alive,6,3,5,2018,false,true,0
          2024,P1,01,mixed,cacao,tree,alive,6,3,5,2018,true,false,0
          2024,P1,01,dying,cacao,tree,alive,6,3,5,2018,false,false,1
          2024,P1,01,twin_1,cacao,tree,alive,40,1,5,2018,false,false,0
          2024,P1,01,twin_2,cacao,tree,alive,40,1,5,2018,false,false,0
      - input: ref('group_samples')
        format: csv
        rows: |
          survey,plot_id,subplot_id,group_id,plant_id,dbh_cm,dbh_method
          2024,P1,01,3_of_13,a,4,measured
          2024,P1,01,3_of_13,b,5,measured
          2024,P1,01,3_of_13,giant,45,measured
      - input: ref('int_names')
        format: csv
        rows: |
          recorded_name,species_key,genus
          cacao,Theobroma cacao,Theobroma
          inga,Inga,Inga
      - input: source('raw', 'settings')
        rows:
          - {key: field.primary_crops, value: '["theobroma"]'}
    expect:
      format: csv
      rows: |
        plant_id,code
        5_of_12,group_too_few_samples
        4_of_20,group_too_few_samples
        4_of_30,group_too_few_samples
        2_of_31,group_too_few_samples
        five,group_too_small
        thick_shade,group_too_thick
        no_year,group_planting_year
        two_years,group_planting_year
        mixed,group_mixed_species
        dying,group_uneven
        twin_1,group_too_few_samples
        twin_2,group_too_few_samples
        twin_1,group_repeated
        twin_2,group_repeated
        giant,group_outlier

  - name: plot_rules
    description: 16 subplots in PT006's own design, the details of PT006 5.2.2, a usable E and a believable result.
    model: int_plot_checks
    given:
      - input: ref('plots')
        format: csv
        rows: |
          survey,plot_id,is_accepted,rejection_reason,agb_source,accepted_subplot_count,subplot_count,latitude,collector,area_id,survey_date
          2024,sound,true,,plants,16,16,1,Team A,F1,2024-05-01
          2024,short,true,,plants,15,16,1,Team A,F1,2024-05-01
          2024,nested,true,,plants,2,2,1,Team A,F1,2024-05-01
          2024,unsigned,true,,plants,16,16,1,,F1,2024-05-01
          2024,bad_e,true,,plants,16,16,1,Team A,F1,2024-05-01
          2024,lost,false,size,plants,0,16,1,Team A,F1,2024-05-01
          2024,elsewhere,true,,supplied,0,0,,,,
          2024,twice,true,,supplied,1,1,,,,
      - input: ref('int_plots')
        format: csv
        rows: |
          survey,plot_id,has_subplots,recorded_stress_e
          2024,sound,true,
          2024,short,true,
          2024,nested,true,
          2024,unsigned,true,
          2024,bad_e,true,102
          2024,lost,true,
          2024,elsewhere,false,
          2024,twice,false,
      - input: ref('subplots')
        format: csv
        rows: |
          plot_id,agb_t_ha
          sound,1500
          short,1501
      - input: ref('int_subplots')
        rows: [{survey: "2024", plot_id: nested, follows_pt006: false}]
      - {input: "ref('int_confirmations')", rows: []}
      - input: source('raw', 'settings')
        format: csv
        rows: |
          key,value
          field.max_plausible_agb_t_ha,1500
    expect:
      format: csv
      rows: |
        plot_id,code
        short,too_few_subplots
        short,biomass_implausible
        unsigned,plot_details_missing
        bad_e,stress_e_unusable
        lost,plot_rejected
        twice,supplied_biomass_used

  - name: names_are_reported
    description: Every name that was not matched as it stands. One letter from a commoner name is a warning.
    model: int_name_checks
    given:
      - input: ref('int_names')
        format: csv
        rows: |
          recorded_name,scientific_name,genus,match_method,plant_row_count
          Teca,Tectona grandis,Tectona,builtin_name,1
          Teka,Tectona grandis,Tectona,spelling,1
          Roble,UNKNOWN_species,,ambiguous,1
          Nyssa sp,Nyssa,Nyssa,unverified,1
          Acer rubrum,Acer rubrum,Acer,unverified,9
          Acer rubum,Acer rubum,Acer,unverified,1
      - input: ref('int_recorded_names')
        format: csv
        rows: |
          recorded_name,is_plant_name,source_row
          Teca,true,2
          Teka,true,3
          Roble,true,4
          Nyssa sp,true,5
          Acer rubrum,true,6
          Acer rubum,true,7
      - input: ref('int_species_totals')
        format: csv
        rows: |
          recorded_species,habit,equation_id,plant_count,uses_project_mean,uses_height_curve
          Nyssa sp,palm,pt006_eq7,1,true,true
      - input: ref('int_equations')
        format: csv
        rows: |
          equation_id,origin,is_enabled,needs_wood_density,source_row
          pt006_eq7,default,true,true,
          idle,project,true,false,6
      - input: source('raw', 'wood_density')
        format: csv
        rows: |
          scientific_name,region,wood_density_g_cm3,source_row
          Inga,Asia,650,9
          teca,Asia,0.6,10
    expect:
      format: csv
      rows: |
        code,source_row
        name_corrected,3
        name_ambiguous,4
        name_unverified,5
        name_unverified,6
        name_doubtful,7
        wood_density_project_mean,5
        wood_density_under_common_name,10

  - name: reference_rows_are_reported
    description: Every reference row that is not used, and a project mean that carries over a tenth of the biomass.
    model: int_reference_checks
    given:
      - input: ref('int_species_totals')
        format: csv
        rows: |
          recorded_species,habit,equation_id,plant_count,uses_project_mean,uses_height_curve
          Nyssa sp,palm,pt006_eq7,1,true,true
      - input: ref('height_curves')
        format: csv
        rows: |
          habit
          tree
          palm
      - input: ref('int_equations')
        format: csv
        rows: |
          equation_id,origin,is_enabled,needs_wood_density,source_row
          pt006_eq7,default,true,true,
          idle,project,true,false,6
      - input: source('raw', 'species')
        format: csv
        rows: |
          scientific_name,habit,carbon_fraction,source_row
          Inga,tree,,7
          Inga sp.,shrub,47,8
      - input: source('raw', 'wood_density')
        format: csv
        rows: |
          scientific_name,region,wood_density_g_cm3,source_row
          Inga,Asia,650,9
          teca,Asia,0.6,10
      - input: source('raw', 'settings')
        format: csv
        rows: |
          key,value
          wood_density.region,Africa
      - input: ref('wood_density_levels')
        rows: [{wood_density_level: project_mean, agb_share: 0.11}, {wood_density_level: genus, agb_share: 0.89}]
    expect:
      format: csv
      rows: |
        code,source_row
        equation_unused,6
        species_rows_disagree,7
        carbon_fraction_implausible,8
        wood_density_implausible,9
        wood_density_region_unused,
        wood_density_mostly_project_mean,
        palms_as_trees,
        height_curve_used,

  - name: compliance_passes_fails_or_is_unknown
    description: A requirement has no row where nothing falls under it, here those on plants and groups.
    model: int_field_compliance
    given:
      - input: ref('plots')
        format: csv
        rows: |
          survey,plot_id,stratum,is_accepted,agb_source,area_m2,accepted_subplot_count
          2024,P1,hill,true,plants,9375,15
          2024,P2,coast,true,supplied,400,0
          2024,P3,hill,true,plants,500,2
      - input: ref('subplots')
        format: csv
        rows: |
          survey,plot_id,stratum,is_accepted,gps_accuracy_m,geometry
          2024,P1,hill,true,5,POLYGON
          2024,P1,hill,true,,POLYGON
          2024,P1,hill,false,9,
      - {input: "ref('plants')", rows: []}
      - {input: "ref('int_plant_checks')", rows: []}
      - {input: "ref('int_group_checks')", rows: []}
      - {input: "ref('int_plot_checks')", rows: []}
      - input: ref('int_subplots')
        rows: [{survey: "2024", plot_id: P3, follows_pt006: false}]
    expect:
      format: csv
      rows: |
        scope,section,observed,status
        hill,5.2.1,Met by 1 of 1 plots,pass
        hill,5.2.2,Met by 0 of 1 plots,fail
        hill,5.2.2,Met by 0 of 1 plots; not known for 1,unknown
        hill,5.2.2,Met by 2 of 2 plots,pass
        hill,5.2.2,Met by 1 of 2 subplots; not known for 1,unknown
        hill,5.3.1,Met by 2 of 2 subplots,pass
