unit_tests:
  - name: each_design_scales_its_plants
    description: >-
      Subplots with one smallest DBH are a class, with the sum of their areas. The points of a prism plot share its
      factor, and a smaller class keeps its own area. A finding without a subplot rejects the whole plot.
    model: int_subplots
    given:
      - input: ref('int_plots')
        format: csv
        rows: |
          survey,plot_id,has_subplots,area_m2,basal_area_factor,is_plotless,has_stated_shape
          2024,grid,true,,,false,false
          2024,cluster,true,,,false,false
          2024,points,true,,4,true,false
          2024,circle,false,500,,false,true
          2024,factors,false,,,true,false
          2024,sizeless,false,,,false,false
          2024,misshapen,false,400,,false,false
      - input: source('raw', 'subplots')
        format: csv
        rows: |
          survey,plot_id,subplot_id,area_m2,min_dbh_cm
          2024,grid,a,625,
          2024,grid,b,1875,
          2024,grid,c,,
          2024,grid,d,,
          2024,cluster,large_1,500,20
          2024,cluster,large_2,500,20
          2024,cluster,small,100,
          2024,points,point_1,,10
          2024,points,point_2,,10
          2024,points,saplings,50,2
      - input: source('raw', 'plants')
        rows: [{survey: "2024", plot_id: factors, trees_per_ha: 20}]
      - input: source('raw', 'input_findings')
        format: csv
        rows: |
          survey,plot_id,subplot_id,code,rejects
          2024,grid,a,size,true
          2024,grid,b,gps,false
          2023,grid,b,size,true
          2024,misshapen,,shape,true
    expect:
      format: csv
      rows: |
        subplot_id,design,follows_pt006,class_share,trees_per_ha,stem_basal_area_m2_ha,fault
        a,fixed_area,true,0.25,4,,size
        b,fixed_area,true,0.75,4,,
        c,fixed_area,true,0.25,4,,area_missing
        d,fixed_area,true,0.25,4,,area_missing
        large_1,nested,false,0.5,10,,
        large_2,nested,false,0.5,10,,
        small,nested,false,1,100,,
        point_1,prism,false,0.5,,2,
        point_2,prism,false,0.5,,2,
        saplings,prism,false,1,200,,
        circle,fixed_area,false,1,20,,
        factors,trees_per_ha,false,1,,,
        sizeless,fixed_area,true,1,,,area_missing
        misshapen,fixed_area,true,1,25,,shape

  - name: a_plant_stands_for_its_size_class
    description: >-
      The thickest stem chooses the class, and a plant too thin for its subplot is left out. With a factor of 2, a stem
      of 20 cm stands for 200 / pi plants. A recorded trees_per_ha outranks all else.
    model: int_plant_biomass
    given:
      - input: ref('int_corrected_plants')
        format: csv
        rows: |
          survey,plot_id,subplot_id,plant_id,recorded_species,habit,dbh_cm,dbh_method,d10_cm,largest_stem_dbh_cm,recorded_trees_per_ha,exclusion_reason
          2024,P1,small,thin,A,shrub,19.9,measured,5,19.9,,
          2024,P1,small,at_limit,A,shrub,20,measured,5,20,,
          2024,P1,small,many_thin_stems,A,shrub,26,measured,5,13,,
          2024,P1,small,dead,A,shrub,30,measured,5,30,,dead
          2024,P1,large,unmeasured,A,shrub,12,eq_2d,5,,,
          2024,P1,large,too_thin,A,shrub,12,measured,5,12,,
          2024,P1,large,own_factor,A,shrub,12,measured,5,12,7,
          2024,P2,prism,tallied,A,shrub,20,measured,5,20,,
          2024,P3,factors,no_factor,A,shrub,20,measured,5,20,,
      - input: ref('int_subplots')
        format: sql
        rows: |
          select
              '2024' as survey, *,
              if(design = 'nested', [
                  {from_dbh_cm: 5e0, trees_per_ha: 100e0, stem_basal_area_m2_ha: null::double},
                  {from_dbh_cm: 20e0, trees_per_ha: 20e0, stem_basal_area_m2_ha: null::double}
              ], null) as size_classes
          from (values
              ('P1', 'small', 'nested', 5e0, 100e0, null), ('P1', 'large', 'nested', 20, 20, null),
              ('P2', 'prism', 'prism', null, null, 2e0), ('P3', 'factors', 'trees_per_ha', null, null, null)
          ) as t (plot_id, subplot_id, design, min_dbh_cm, trees_per_ha, stem_basal_area_m2_ha)
      - {input: "ref('int_groups')", rows: []}
      - {input: "ref('int_names')", rows: []}
      - {input: "ref('int_wood_densities')", rows: []}
      - input: ref('int_equation_choices')
        rows: [{recorded_name: A, habit: shrub, last_equation_id: pt006_eq6}]
      - input: ref('int_equations')
        rows: [{equation_id: pt006_eq6, needs_d10: true}]
      - {input: "source('raw', 'equations')", rows: []}
    expect:
      format: csv
      rows: |
        plant_id,surveyed_trees_per_ha,exclusion_reason,rejects_subplot
        thin,100,,false
        at_limit,20,,false
        many_thin_stems,100,,false
        dead,20,dead,false
        unmeasured,20,,false
        too_thin,20,below_size_class,false
        own_factor,7,,false
        tallied,63.66197723675813,,false
        no_factor,,no_trees_per_ha,true

  - name: eq1_sums_the_plants
    description: Of two faults, the one that would also stop an inventory by volume is named.
    model: int_subplot_sums
    given:
      - input: ref('int_plant_biomass')
        format: csv
        rows: |
          subplot_id,agb_kg,surveyed_trees_per_ha,is_imputed,rejects_subplot,exclusion_reason
          sum,400,20,false,false,
          sum,100,100,true,false,
          faulty,0,20,false,true,no_height
          faulty,0,,false,true,no_trees_per_ha
      - {input: "ref('int_confirmations')", rows: []}
    expect:
      format: csv
      rows: |
        subplot_id,agb_kg,imputed_agb_kg,added_t_ha,imputed_added_t_ha,fault
        sum,500,100,18,10,
        faulty,0,0,0,0,no_trees_per_ha

  - name: eq9_and_acceptance
    description: >-
      A subplot without plants is a true zero. A fault of a plant or a shape rejects it, and in a nested plot all the
      others too. A plot measured elsewhere has no subplot.
    model: subplots
    given:
      - input: ref('int_subplot_sums')
        format: csv
        rows: |
          survey,plot_id,subplot_id,agb_kg,added_t_ha,fault
          2024,P1,sum,500,2,
          2024,P1,faulty,400,1.6,no_height
          2024,P1,small,400,1.6,
          2024,P2,large_1,500,5,
          2024,P3,inner,0,0,no_diameter
      - {input: "ref('int_biomass_holds')", rows: []}
      - input: ref('int_plots')
        rows: [{survey: "2024", plot_id: elsewhere, supplied_agb_t_ha: 80}]
      - input: ref('int_subplots')
        format: csv
        rows: |
          survey,plot_id,subplot_id,design,area_m2,class_share,fault
          2024,P1,sum,fixed_area,625,0.25,
          2024,P1,empty,fixed_area,625,0.25,
          2024,P1,faulty,fixed_area,625,0.25,
          2024,P1,small,fixed_area,100,0.25,size
          2024,P2,large_1,nested,500,0.5,
          2024,P3,inner,nested,100,1,
          2024,P3,outer,nested,500,1,
          2024,elsewhere,elsewhere,fixed_area,2500,1,
    expect:
      format: csv
      rows: |
        subplot_id,is_accepted,rejection_reason,agb_kg,agb_t_ha
        sum,true,,500,8
        empty,true,,0,0
        faulty,false,no_height,,
        small,false,size,,
        large_1,true,,500,10
        inner,false,no_diameter,,
        outer,false,no_diameter,,

  - name: eq10_weighs_accepted_subplots_by_area
    description: >-
      The subplots of P1 hold 16 and 0 t/ha. With no accepted subplot there is no figure. The classes of a nested plot
      add up, and its area is that of the largest.
    model: plots
    given:
      - input: ref('int_plots')
        format: csv
        rows: |
          survey,plot_id,survey_date,area_m2,supplied_agb_t_ha
          first,P1,2023-05-01,,
          2024,none,,,
          first,elsewhere,,400,80
          first,nested,,,
      - input: ref('subplots')
        format: csv
        rows: |
          survey,plot_id,subplot_id,design,is_accepted,rejection_reason,area_m2,agb_kg,imputed_agb_kg
          first,P1,1,fixed_area,true,,625,1000,250
          first,P1,2,fixed_area,true,,1875,0,0
          first,P1,3,fixed_area,false,size,100,,
          2024,none,1,fixed_area,false,size,100,,
          first,nested,large,nested,true,,500,1500,0
          first,nested,small,nested,true,,100,100,100
      - input: ref('int_subplots')
        rows: [{survey: first, plot_id: nested, subplot_id: small, is_largest_class: false}]
      - input: ref('int_subplot_sums')
        format: csv
        rows: |
          survey,plot_id,subplot_id,added_t_ha,imputed_added_t_ha
          first,nested,large,30,0
          first,nested,small,10,10
      - {input: "source('raw', 'input_findings')", rows: []}
      - {input: "ref('int_biomass_holds')", rows: []}
    expect:
      format: csv
      rows: |
        plot_id,year,is_accepted,agb_source,area_m2,agb_t_ha,imputed_agb_share
        P1,2023,true,plants,2500,4,0.25
        none,2024,false,plants,,,
        elsewhere,,true,supplied,400,80,
        nested,,true,plants,500,40,0.25

  - name: accepted_subplots_stand_for_the_hectare
    description: With one of two subplots rejected, a plant of the other stands for twice as many.
    model: plants
    given:
      - input: ref('int_plant_biomass')
        format: csv
        rows: |
          survey,plot_id,subplot_id,surveyed_trees_per_ha
          2024,P1,kept,8
          2024,P1,lost,8
          2024,P2,small,100
      - input: ref('subplots')
        format: csv
        rows: |
          survey,plot_id,subplot_id,design,area_m2,is_accepted
          2024,P1,kept,fixed_area,625,true
          2024,P1,lost,fixed_area,625,false
          2024,P2,small,nested,100,true
          2024,P2,large,nested,500,true
    expect:
      format: csv
      rows: |
        subplot_id,trees_per_ha
        kept,16
        lost,
        small,100
