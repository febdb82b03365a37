# tests/dbt/field/test_holds.py tries each kind of hold on a whole project. These are the rules across subplots.
unit_tests:
  - name: a_fault_of_a_whole_column_spreads_over_its_sheet
    description: >-
      Where most subplots of a sheet are in mm, one without heights is held too. One whose own heights clear it is not,
      nor is one of another sheet.
    model: int_stand_holds
    given:
      - input: ref('int_stand_sizes')
        format: csv
        rows: |
          survey,plot_id,subplot_id,source_file,stem_count,pair_count,very_stout_count,cm_per_m
          2024,P1,mm_1,a.csv,5,5,5,19
          2024,P1,mm_2,a.csv,5,5,4,14
          2024,P1,mm_3,a.csv,5,5,3,9
          2024,P1,no_heights,a.csv,2,0,0,
          2024,P1,sound,a.csv,5,5,0,1.5
          2024,P1,elsewhere,b.csv,2,0,0,
      - input: ref('int_subplots')
        format: csv
        rows: |
          survey,plot_id,subplot_id
          2024,P1,mm_1
          2024,P1,mm_2
          2024,P1,mm_3
          2024,P1,no_heights
          2024,P1,sound
          2024,P1,elsewhere
      - {input: "ref('int_plots')", rows: []}
      - {input: "ref('int_confirmations')", rows: []}
      - {input: "source('raw', 'settings')", rows: []}
    expect:
      format: csv
      rows: |
        subplot_id,code,is_held
        mm_1,diameters_too_large,true
        mm_2,diameters_too_large,true
        mm_3,diameters_too_large,true
        no_heights,diameters_too_large,true

  - name: dense_subplots_cannot_add_up_to_an_impossible_plot
    description: >-
      A subplot of 250 m2 may hold 3,000 t/ha beside its heaviest tree, but a plot of two such may hold only 2,121. A
      confirmed subplot is noted, and not held.
    model: int_biomass_holds
    given:
      - input: ref('int_subplots')
        format: csv
        rows: |
          survey,plot_id,subplot_id,design,is_largest_class,area_m2,class_share
          2024,one_dense,a,fixed_area,true,250,0.5
          2024,one_dense,b,fixed_area,true,250,0.5
          2024,all_dense,a,fixed_area,true,250,0.5
          2024,all_dense,b,fixed_area,true,250,0.5
          2024,too_dense,a,fixed_area,true,250,0.5
          2024,too_dense,b,fixed_area,true,250,0.5
      - input: ref('int_subplot_sums')
        format: csv
        rows: |
          survey,plot_id,subplot_id,added_t_ha,unconfirmed_added_t_ha,heaviest_added_t_ha
          2024,one_dense,a,1550,1550,100
          2024,all_dense,a,1200,1200,100
          2024,all_dense,b,1200,1200,100
          2024,too_dense,a,1650,1650,100
          2024,too_dense,b,1650,1650,100
      - input: ref('int_plots')
        rows: [{survey: "2024", plot_id: one_dense}, {survey: "2024", plot_id: all_dense}]
      - input: ref('int_confirmations')
        rows: [{survey: "2024", plot_id: too_dense, subplot_id: b}]
      - input: source('raw', 'settings')
        rows: [{key: field.max_plausible_agb_t_ha, value: "1500"}]
    expect:
      format: csv
      rows: |
        plot_id,subplot_id,code,is_held
        all_dense,,biomass_impossible,true
        too_dense,a,biomass_impossible,true
        too_dense,b,hold_lifted,false
