unit_tests:
  - name: no_growth_holds_stocks_constant_unless_they_fell
    model: stratum_stock_changes
    given:
      - input: source('raw', 'settings')
        rows: [{key: census.growth_method, value: none}]
      - input: ref('strata')
        rows: []
      - input: ref('plot_stock_changes')
        format: csv
        rows: |
          stratum,area_ha,gain_tco2e_yr,loss_tco2e_yr,missed_tco2e_yr,uncredited_tco2e_yr,stock_change_tco2e_yr
          rose,2,10,4,0,0,6
          fell,2,4,10,0,0,-6
          only missed a tree,2,1,0,-7,0,-6
    expect:
      format: csv
      rows: |
        stratum,gain_tco2e_ha_yr,loss_tco2e_ha_yr,net_tco2e_ha_yr,uncredited_tco2e_ha_yr
        rose,0,0,0,3
        fell,0,3,-3,0
        only missed a tree,0,0,0,0.5

  - name: implausible_growth_can_be_excluded_but_shrinkage_always_counts
    description: An estimated DBH gives no gain either.
    model: stem_changes
    overrides: {macros: {expression_rows: []}}
    given:
      - input: source('raw', 'settings')
        rows:
          - {key: census.stock_method, value: allometric}
          - {key: census.implausible_growth, value: exclude}
          - {key: census.max_growth_cm_yr, value: "4"}
          - {key: census.max_shrinkage_cm_yr, value: "0.5"}
          - {key: census.max_shrinkage_fraction, value: "0.25"}
      - {input: "source('raw', 'equations')", rows: []}
      - {input: ref('height_curves'), rows: []}
      - {input: ref('int_equations'), rows: []}
      - {input: ref('int_untagged_changes'), rows: []}
      - input: ref('int_census_visits')
        rows: [{survey: b, plot_id: P, subplot_id: S}]
      - input: ref('int_census_stems')
        format: csv
        rows: |
          survey,plot_id,subplot_id,tag,fate,earlier_survey,is_recorded,growth_years
          b,P,S,grows,survivor,a,true,2
          b,P,S,leaps,survivor,a,true,2
          b,P,S,shrinks,survivor,a,true,2
          b,P,S,is estimated,survivor,a,true,2
      - input: ref('census_trees')
        format: csv
        rows: |
          survey,plot_id,unit_id,tag,dbh_cm,is_dbh_measured,is_height_measured,stock_tco2e,growth_basis_tco2e,tree_weight
          a,P,S,grows,20,true,true,2,2,1
          b,P,S,grows,28,true,true,3,3,1
          a,P,S,leaps,20,true,true,2,2,1
          b,P,S,leaps,29,true,true,4,4,1
          a,P,S,shrinks,20,true,true,2,2,1
          b,P,S,shrinks,18,true,true,1.5,1.5,1
          a,P,S,is estimated,20,true,true,2,2,1
          b,P,S,is estimated,25,false,true,3,3,1
    expect:
      format: csv
      rows: |
        tag,implausible,gain_tco2e,uncredited_tco2e
        grows,,1,0
        leaps,growth,0,2
        shrinks,shrinkage,-0.5,0
        is estimated,,0,1

  - name: validation_needs_enough_trees_a_close_total_and_no_bias
    description: One equation for each rule, named after it.
    model: parameter_validation
    given:
      - input: source('raw', 'settings')
        rows: [{key: census.min_sample_coverage, value: "0.8"}]
      - input: ref('int_census_parameters')
        rows:
          - {parameter: equation, subject: sound, min_dbh_cm: 10, max_dbh_cm: 55}
          - {parameter: equation, subject: narrow, min_dbh_cm: 10, max_dbh_cm: 90}
      - input: ref('validation_trees')
        format: csv
        rows: |
          parameter,subject,method,species_group,dbh_cm,measured,predicted,refit_size
          equation,sound,destructive,all,10,105,100,10
          equation,sound,destructive,all,20,190,200,20
          equation,sound,destructive,all,30,310,300,30
          equation,sound,destructive,all,40,390,400,40
          equation,sound,destructive,all,50,505,500,50
          equation,four trees,destructive,all,10,105,100,10
          equation,four trees,destructive,all,20,190,200,20
          equation,four trees,destructive,all,30,310,300,30
          equation,four trees,destructive,all,40,390,400,40
          equation,five percent low,destructive,all,10,105,100,10
          equation,five percent low,destructive,all,20,211,200,20
          equation,five percent low,destructive,all,30,314,300,30
          equation,five percent low,destructive,all,40,421,400,40
          equation,five percent low,destructive,all,50,524,500,50
          equation,drifts,destructive,all,10,85,100,10
          equation,drifts,destructive,all,20,192,200,20
          equation,drifts,destructive,all,30,309,300,30
          equation,drifts,destructive,all,40,428,400,40
          equation,drifts,destructive,all,50,555,500,50
          equation,far off,destructive,all,10,150,100,10
          equation,far off,destructive,all,20,120,200,20
          equation,far off,destructive,all,30,450,300,30
          equation,far off,destructive,all,40,250,400,40
          equation,far off,destructive,all,50,900,500,50
          equation,narrow,destructive,all,10,105,100,10
          equation,narrow,destructive,all,20,190,200,20
          equation,narrow,destructive,all,30,310,300,30
          equation,narrow,destructive,all,40,390,400,40
          equation,narrow,destructive,all,50,505,500,50
          equation,five boles,limited,all,10,105,100,10
          equation,five boles,limited,all,20,190,200,20
          equation,five boles,limited,all,30,310,300,30
          equation,five boles,limited,all,40,390,400,40
          equation,five boles,limited,all,50,505,500,50
    expect:
      format: csv
      rows: |
        subject,is_biased,status
        sound,false,pass
        four trees,false,insufficient
        five percent low,true,fail
        drifts,true,fail
        far off,false,fail
        narrow,false,insufficient
        five boles,false,insufficient

  - name: a_pilodyn_line_needs_five_trees_and_a_clear_fall_in_density
    model: pilodyn_calibrations
    given:
      - input: ref('int_wood_samples')
        format: sql
        rows: |
          select
              name as scientific_name,
              unnest([10, 12, 14, 16, 18][:len(densities)]) as pilodyn_mm,
              unnest(densities) as measured_g_cm3
          from (values
              ('falls', [0.7, 0.66, 0.6, 0.56, 0.5]),
              ('four trees', [0.7, 0.66, 0.6, 0.56]),
              ('rises', [0.5, 0.56, 0.6, 0.66, 0.7]),
              ('scatters', [0.7, 0.5, 0.66, 0.5, 0.56])
          ) as species (name, densities)
    expect:
      rows:
        - {subject: falls, is_usable: true}
        - {subject: four trees, is_usable: false}
        - {subject: rises, is_usable: false}
        - {subject: scatters, is_usable: false}
        - {subject: mixed species, is_usable: false}
