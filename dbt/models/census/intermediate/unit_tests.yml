unit_tests:
  - name: each_tag_gets_one_fate_per_interval
    description: One tag for each rule, named after it, over three censuses four years apart.
    model: int_census_stems
    given:
      - input: source('raw', 'settings')
        rows:
          - {key: census.max_growth_cm_yr, value: "4"}
          - {key: census.max_shrinkage_cm_yr, value: "0.5"}
          - {key: census.max_shrinkage_fraction, value: "0.25"}
      - input: ref('int_census_visits')
        format: csv
        rows: |
          survey,plot_id,subplot_id,survey_date,visit_number,chain_number,is_followed,do_tags_carry_over
          a,P,S,2000-01-01,1,1,false,true
          b,P,S,2004-01-01,2,1,true,true
          c,P,S,2008-01-01,3,1,true,true
      - input: ref('census_trees')
        format: csv
        rows: |
          survey,plot_id,unit_id,tag,scientific_name,status,dbh_cm,is_dbh_measured,is_in_stock
          b,P,S,survives,Oak,alive,20,true,true
          c,P,S,survives,Oak,alive,22,true,true
          a,P,S,dies,Oak,alive,20,true,true
          b,P,S,dies,Oak,dead,,false,false
          c,P,S,dies,Oak,dead,,false,false
          a,P,S,is felled,Oak,alive,20,true,true
          b,P,S,grows in,Oak,alive,9,true,false
          c,P,S,grows in,Oak,alive,11,true,true
          a,P,S,shrinks out,Oak,alive,10,true,true
          b,P,S,shrinks out,Oak,alive,9,true,false
          a,P,S,is missed,Oak,alive,20,true,true
          c,P,S,is missed,Oak,alive,24,true,true
          a,P,S,seems dead,Oak,alive,20,true,true
          b,P,S,seems dead,Oak,dead,,false,false
          c,P,S,seems dead,Oak,alive,21,true,true
          b,P,S,starts dead,Oak,dead,20,false,false
          c,P,S,starts dead,Oak,alive,21,true,true
          b,P,S,is renamed,Oak,alive,20,true,true
          c,P,S,is renamed,Ash,alive,21,true,true
          b,P,S,is reused,Oak,alive,60,true,true
          c,P,S,is reused,Ash,alive,11,true,true
          a,P,S,is reused later,Oak,alive,60,true,true
          b,P,S,is reused later,Oak,dead,,false,false
          c,P,S,is reused later,Oak,alive,11,true,true
    expect:
      format: csv
      rows: |
        survey,tag,fate,earlier_survey,is_tag_reused
        b,survives,recruit,,false
        c,survives,survivor,b,false
        b,dies,death,a,false
        b,is felled,removal,a,false
        c,grows in,recruit,,false
        b,shrinks out,shrunk,a,false
        b,is missed,missed,a,false
        c,is missed,returned,a,false
        b,seems dead,missed,a,false
        c,seems dead,returned,a,false
        c,starts dead,returned,,false
        b,is renamed,recruit,,false
        c,is renamed,survivor,b,false
        b,is reused,recruit,,false
        c,is reused,removal,b,true
        c,is reused,recruit,,true
        b,is reused later,death,a,false
        c,is reused later,recruit,,true

  - name: only_comparable_visits_give_a_change
    description: One plot for each rule, named after it.
    model: int_census_visits
    given:
      - input: source('raw', 'settings')
        rows:
          - {key: census.stock_method, value: bcef}
          - {key: census.max_area_change, value: "0.25"}
      - input: ref('plots')
        format: csv
        rows: |
          survey,plot_id,survey_date,year,is_accepted,agb_source,agb_t_ha,area_m2,area_id
          a,is on a control,2000-01-01,,true,supplied,50,400,C
          a,skips b,2000-01-01,,true,plants,,,
          c,skips b,2008-01-01,,true,plants,,,
          a,lacks a volume,2000-01-01,,true,plants,,,
          b,lacks a volume,2004-01-01,,true,plants,,,
          a,is enlarged,2000-01-01,,true,plants,,,
          b,is enlarged,2004-01-01,,true,plants,,,
          a,is renumbered,2000-01-01,,true,plants,,,
          b,is renumbered,2004-01-01,,true,plants,,,
          a,has only years,,2000,true,plants,,,
          b,has only years,,2004,true,plants,,,
          a,is supplied,2000-01-01,,true,supplied,0,400,
      - input: ref('areas')
        rows: [{area_id: C, role: control}]
      - input: ref('int_census_subplots')
        format: csv
        rows: |
          survey,plot_id,unit_id,area_m2
          a,skips b,S,400
          c,skips b,S,400
          a,lacks a volume,S,400
          b,lacks a volume,S,400
          a,is enlarged,S,400
          b,is enlarged,S,800
          a,is renumbered,S,400
          b,is renumbered,S,400
          a,has only years,S,400
          b,has only years,S,400
      - input: ref('census_trees')
        format: csv
        rows: |
          survey,plot_id,unit_id,tag,stock_tco2e,growth_basis_tco2e,tree_weight
          a,skips b,S,1,1,1,1
          c,skips b,S,1,2,2,1
          b,lacks a volume,S,1,1,1,1
          b,lacks a volume,S,2,,,1
          a,is renumbered,S,1,1,1,1
          a,is renumbered,S,2,1,1,1
          a,is renumbered,S,3,1,1,1
          b,is renumbered,S,4,1,1,1
          b,is renumbered,S,5,1,1,1
          b,is renumbered,S,6,1,1,1
    expect:
      format: csv
      rows: |
        survey,plot_id,stock_tco2e,problem,is_followed,do_tags_carry_over,start_survey,interval_years
        a,skips b,1,,false,true,,
        c,skips b,2,,true,true,a,8
        a,lacks a volume,0,,false,true,,
        b,lacks a volume,,no_stock,false,,,
        a,is enlarged,0,,false,true,,
        b,is enlarged,0,area_changed,false,true,a,4
        a,is renumbered,3,,false,true,,
        b,is renumbered,3,,true,false,a,4
        a,has only years,0,,false,true,,
        b,has only years,0,,true,true,a,4
        a,is supplied,0,supplied,false,,,

  - name: untagged_plants_give_only_a_net_change
    description: Oaks grow and double in number, ashes decline, and the tagged elm is left to be followed by itself.
    model: int_untagged_changes
    given:
      - input: ref('int_census_visits')
        rows:
          - {survey: b, start_survey: a, plot_id: P, subplot_id: S, is_followed: true, do_tags_carry_over: true}
      - input: ref('census_trees')
        format: csv
        rows: |
          survey,plot_id,unit_id,tag,scientific_name,is_in_stock,plant_count,stock_tco2e,stock_at_minimum_tco2e,growth_basis_tco2e,growth_basis_at_minimum_tco2e,tree_weight
          a,P,S,,Oak,true,10,20,10,20,10,1
          b,P,S,,Oak,true,20,50,20,50,20,1
          a,P,S,,Ash,true,10,20,10,20,10,1
          b,P,S,,Ash,true,5,12,5,12,5,1
          b,P,S,1,Elm,true,1,9,1,9,1,1
    expect:
      rows:
        - {scientific_name: Oak, gain_tco2e: 20, loss_tco2e: 0, ingrowth_tco2e: 10}
        - {scientific_name: Ash, gain_tco2e: 0, loss_tco2e: 8, ingrowth_tco2e: 0}

  - name: the_closest_factor_and_equation_apply
    description: Species before genus before `*`, a stratum's own factor first, and no equation or table outside its range.
    model: int_census_factors
    given:
      - input: source('raw', 'settings')
        rows: [{key: census.stock_method, value: bcef}]
      - input: ref('int_names')
        rows: [{recorded_name: holm oak, scientific_name: Quercus ilex, genus: Quercus}]
      - input: ref('int_sample_trees')
        rows: []
      - input: source('raw', 'volume_equations')
        rows:
          - {equation_id: small holm, applies_to: holm oak, max_dbh_cm: 30}
          - {equation_id: any oak, applies_to: Quercus}
      - input: source('raw', 'yield_tables')
        rows:
          - {table_id: pines, applies_to: Pinus, dbh_cm: 10}
          - {table_id: pines, applies_to: Pinus, dbh_cm: 20}
      - input: source('raw', 'expansion_factors')
        rows:
          - {applies_to: "*", bcef_t_m3: 1}
          - {applies_to: "*", stratum: wet, bcef_t_m3: 2}
          - {applies_to: Quercus, bef: 1.5}
      - input: ref('plants')
        format: csv
        rows: |
          scientific_name,genus,stratum,dbh_cm,is_counted
          Quercus ilex,Quercus,wet,30,true
          Quercus ilex,Quercus,wet,31,true
          Pinus nigra,Pinus,wet,20,true
          Pinus nigra,Pinus,dry,21,true
    expect:
      format: csv
      rows: |
        dbh_cm,volume_equation_id,factor_id,bcef_t_m3,bef
        30,small holm,Quercus,,1.5
        31,any oak,Quercus,,1.5
        20,pines,* in wet,2,
        21,,*,1,

  - name: the_initial_inventory_is_at_most_five_years_old
    model: int_initial_inventories
    given:
      - input: source('raw', 'settings')
        rows: [{key: census.start_date, value: "2020-01-01"}]
      - input: ref('plot_stocks')
        format: csv
        rows: |
          stratum,survey,survey_date
          just in time,a,2015-01-01
          a day too old,a,2014-12-31
          a day too old,a,2016-01-01
          measured again,a,2005-01-01
          measured again,b,2019-01-01
    expect:
      rows:
        - {stratum: just in time, survey: a, is_recent: true}
        - {stratum: a day too old, survey: a, is_recent: false}
        - {stratum: measured again, survey: b, is_recent: true}

  - name: an_inventory_by_volume_needs_no_heights
    model: int_census_subplots
    given:
      - input: source('raw', 'settings')
        rows: [{key: census.stock_method, value: bcef}]
      - input: ref('subplots')
        format: csv
        rows: |
          survey,plot_id,subplot_id,is_accepted,rejection_reason,design
          a,P,sound,true,,fixed_area
          a,P,no heights,false,no_height,fixed_area
          a,P,another fault,false,no_height,fixed_area
          a,P,no area,false,area_missing,fixed_area
      - input: ref('plants')
        format: csv
        rows: |
          survey,plot_id,subplot_id,rejects_subplot,exclusion_reason
          a,P,no heights,true,no_height
          a,P,another fault,true,no_height
          a,P,another fault,true,unrepairable
    expect:
      rows: [{subplot_id: sound}, {subplot_id: no heights}]
