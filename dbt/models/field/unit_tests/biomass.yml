# Long numbers are the printed equations, worked out in Python.
unit_tests:
  - name: eq8_averages_the_samples
    description: >-
      Dead samples leave the means and the count. A sample with no valid size is ignored. The mean measured height
      decides whether the group counts, and the commonest species names a mixed one.
    model: int_groups
    given:
      - input: ref('group_samples')
        format: csv
        rows: |
          survey,plot_id,subplot_id,group_id,group_size,recorded_species,species_key,habit,status,dbh_cm,dbh_method,height_m,height_method,exclusion_reason
          2024,P1,01,plain,30,A,A,tree,alive,4,measured,2,measured,
          2024,P1,01,plain,30,A,A,tree,alive,8,measured,4,eq_2b,
          2024,P1,01,one_dead,30,A,A,tree,alive,4,measured,2,measured,
          2024,P1,01,one_dead,30,A,A,tree,dead,20,measured,9,measured,dead
          2024,P1,01,saplings,30,A,A,tree,alive,,,0.8,measured,below_minimum_height
          2024,P1,01,saplings,30,A,A,tree,alive,25,species_mean,18,eq_2b,
          2024,P1,01,at_limit,30,A,A,tree,alive,,,1.2,measured,below_minimum_height
          2024,P1,01,at_limit,30,A,A,tree,alive,1,measured,1.4,measured,
          2024,P1,01,mixed,30,A,A,tree,alive,4,measured,2,measured,
          2024,P1,01,mixed,30,A,A,tree,alive,4,measured,2,measured,
          2024,P1,01,mixed,30,B,B,tree,alive,4,measured,2,measured,
          2024,P1,01,two_sizes,30,A,A,tree,alive,4,measured,2,measured,
          2024,P1,01,two_sizes,40,A,A,tree,alive,4,measured,2,measured,
          2024,P1,01,no_size,,A,A,tree,alive,4,measured,2,measured,
    expect:
      format: csv
      rows: |
        group_id,recorded_species,sample_count,plant_count,dbh_cm,height_m,height_method,exclusion_reason,fault
        plain,A,2,30,6,3,eq_2b,,
        one_dead,A,1,29,4,2,measured,,
        saplings,A,1,30,,0.8,measured,below_minimum_height,
        at_limit,A,2,30,1,1.3,measured,,
        mixed,A,3,30,4,2,measured,,
        two_sizes,A,2,30,4,2,measured,,conflicting_group_size
        no_size,A,1,,4,2,measured,,no_group_size

  - name: eq6_eq7_and_eq8
    description: >-
      Shrubs take Eq 6 and trees Eq 7, a group once for its mean plant. A plant's own density comes first. Only what
      the equation takes is asked for, and a plant that lacks it rejects its subplot.
    model: int_plant_biomass
    given:
      - input: ref('int_corrected_plants')
        format: csv
        rows: |
          plant_id,recorded_species,habit,dbh_cm,dbh_method,d10_cm,d10_method,height_m,height_method,recorded_wood_density_g_cm3,exclusion_reason
          tree,A,tree,20,measured,25,eq_5,15,measured,,
          own_density,A,tree,20,measured,25,eq_5,15,eq_2b,0.8,
          shrub,A,shrub,3,from_d10,5,measured,4,eq_2b,,
          no_height,A,tree,20,measured,25,eq_5,,,,
          no_diameter,A,tree,,,,,15,measured,,
          no_density,B,tree,20,measured,25,eq_5,15,measured,,
          dead,A,tree,20,measured,,,,,,dead
      - input: ref('int_groups')
        format: csv
        rows: |
          group_id,recorded_species,habit,dbh_cm,dbh_method,height_m,height_method,plant_count
          group,A,tree,6,measured,3,measured,30
      - input: ref('int_names')
        format: csv
        rows: |
          recorded_name
          A
          B
      - input: ref('int_wood_densities')
        format: csv
        rows: |
          recorded_name,wood_density_g_cm3,wood_density_level
          A,0.5,genus
          B,,
      - input: ref('int_equation_choices')
        format: csv
        rows: |
          recorded_name,habit,first_equation_id,last_equation_id
          A,tree,pt006_eq7,pt006_eq7
          A,shrub,pt006_eq6,pt006_eq6
          B,tree,pt006_eq7,pt006_eq7
      - input: ref('int_equations')
        format: csv
        rows: |
          equation_id,needs_dbh,needs_d10,needs_height,needs_wood_density
          pt006_eq6,false,true,false,false
          pt006_eq7,true,false,true,true
      - {input: "ref('int_subplots')", rows: []}
      - {input: "source('raw', 'equations')", rows: []}
    expect:
      format: csv
      rows: |
        plant_id,dbh_cm,height_m,wood_density_level,agb_kg,is_imputed,exclusion_reason,rejects_subplot
        tree,20,15,genus,166.6039941100202,false,,false
        own_density,20,15,record,263.57639388739256,true,,false
        shrub,,,genus,4.403968242433525,false,,false
        group,6,3,genus,99.07238739706769,false,,false
        no_height,20,,genus,0,false,no_height,true
        no_diameter,,15,genus,0,false,no_diameter,true
        no_density,20,15,,0,false,no_wood_density,true
        dead,20,,genus,0,false,dead,false

  - name: ranges_cap_pass_on_or_extrapolate
    description: >-
      Each equation is valid from 5 to 10 cm. A small plant is never raised to the range. A negative or undefined
      result is an error.
    model: int_plant_biomass
    overrides:
      macros:
        listed_equation_kg: >-
          case equation_id
            when 'cap' then 2 * equation_dbh_cm
            when 'it''s free' then equation_dbh_cm - 3
            when 'next' then 3 * equation_dbh_cm
            when 'root' then try(sqrt(equation_dbh_cm - 4))
          end
    given:
      - input: ref('int_corrected_plants')
        format: csv
        rows: |
          plant_id,recorded_species,habit,dbh_cm
          within,cap,tree,10
          capped,cap,tree,20
          below,cap,tree,2
          extrapolated,free,tree,20
          taken,next,tree,8
          passed_on,next,tree,20
          negative,free,tree,2
          undefined,root,tree,2
      - {input: "ref('int_groups')", rows: []}
      - {input: "ref('int_names')", rows: []}
      - {input: "ref('int_wood_densities')", rows: []}
      - input: ref('int_equation_choices')
        rows:
          - {recorded_name: cap, habit: tree, first_equation_id: cap, last_equation_id: cap}
          - {recorded_name: free, habit: tree, first_equation_id: "it's free", last_equation_id: "it's free"}
          - {recorded_name: root, habit: tree, first_equation_id: root, last_equation_id: root}
          - recorded_name: next
            habit: tree
            first_equation_id: next
            ranged_equations: "[{equation_id: next, min_dbh_cm: 5, max_dbh_cm: 10}]"
            last_equation_id: root
      - input: ref('int_equations')
        format: csv
        rows: |
          equation_id,needs_dbh,min_dbh_cm,max_dbh_cm,cap_dbh_cm
          cap,true,5,10,10
          it's free,true,5,10,
          next,true,5,10,
          root,true,,,
      - {input: "ref('int_subplots')", rows: []}
      - {input: "source('raw', 'equations')", rows: []}
    expect:
      format: csv
      rows: |
        plant_id,equation_id,range_action,equation_dbh_cm,agb_kg,exclusion_reason
        within,cap,,10,20,
        capped,cap,capped,10,20,
        below,cap,extrapolated,2,4,
        extrapolated,it's free,extrapolated,20,17,
        taken,next,,8,24,
        passed_on,root,next,20,4,
        negative,it's free,extrapolated,2,0,invalid_biomass
        undefined,root,,2,0,invalid_biomass

  - name: equations_are_ranked
    description: Species, genus, habit, `*`; then the project's before a published one; then rank.
    model: int_equation_choices
    given:
      - input: ref('int_names')
        format: csv
        rows: |
          recorded_name,accepted_name,genus
          Inga alba,Inga alba,Inga
          Inga,Inga,Inga
          odd,UNKNOWN_species,
      - input: source('raw', 'equations')
        format: csv
        rows: |
          equation_id,applies_to,rank,origin,is_enabled,out_of_range,max_dbh_cm
          species,Inga alba,9,project,true,next,30
          genus_2,Inga,2,project,true,cap,
          genus_1,Inga,1,project,true,cap,
          genus_0,Inga,0,published,true,cap,
          shrubs,Shrub,,project,true,cap,
          palms,palm,,published,false,cap,
          small,*,,project,true,next,10
          nameless,odd,,project,true,cap,
    expect:
      format: csv
      rows: |
        recorded_name,habit,first_equation_id,last_equation_id
        Inga alba,tree,species,genus_1
        Inga alba,shrub,species,genus_1
        Inga alba,palm,species,genus_1
        Inga,tree,genus_1,genus_1
        Inga,shrub,genus_1,genus_1
        Inga,palm,genus_1,genus_1
        odd,tree,small,pt006_eq7
        odd,shrub,shrubs,shrubs
        odd,palm,small,pt006_eq7

  - name: eq3_and_the_order_of_sources_of_e
    description: >-
      The plot's own E, the E layer, the climate in its declared units, the setting. A value out of range is passed
      over, such as a deficit with the wrong sign.
    model: int_plots
    given:
      - input: source('raw', 'plots')
        format: csv
        rows: |
          plot_id,stress_e,stratum,area_id
          own,0.3,hill,F1
          layer,30,,F1
          climate,,,
          wrong_sign,,,
      - input: ref('areas')
        format: csv
        rows: |
          area_id,stratum
          F1,coast
      - {input: "source('raw', 'subplots')", rows: []}
      - input: source('raw', 'zonal_statistics')
        format: csv
        rows: |
          zone_type,zone_id,layer,value
          plot,own,e,0.1
          plot,layer,e,0.1
          area,climate,e,0.1
          plot,climate,cwd,400
          plot,wrong_sign,cwd,-400
      - input: source('raw', 'settings')
        format: csv
        rows: |
          key,value
          field.stress_e,0.2
          field.stress_e_layer,e
          field.temperature_seasonality,50
          field.temperature_seasonality_unit,sd_x100
          field.water_deficit_layer,cwd
          field.water_deficit_unit,positive_mm_per_year
          field.precipitation_seasonality,0.5
          field.precipitation_seasonality_unit,fraction
    expect:
      format: csv
      rows: |
        plot_id,stratum,stress_e,stress_e_method
        own,hill,0.3,plot
        layer,coast,0.1,layer
        climate,all,0.13369999999999999,eq_3
        wrong_sign,all,0.2,setting

  - name: inventory_holds_cover_and_saplings
    description: A cover is not a count, and counted or dead plants are no part of it.
    model: vegetation_inventory
    given:
      - input: ref('plants')
        format: csv
        rows: |
          recorded_species,exclusion_reason,is_group,plant_count,cover_percent
          grass,non_woody,false,1,40
          maize,non_woody,true,200,
          Inga,below_minimum_height,true,12,
          Inga,below_minimum_height,false,1,
          Inga,,false,1,
          Inga,dead,false,1,
    expect:
      format: csv
      rows: |
        recorded_species,vegetation_type,plant_count,cover_percent
        grass,non_woody,,40
        maize,non_woody,200,
        Inga,sapling,13,

  - name: density_levels_share_the_accepted_biomass
    description: A rejected subplot has no part, and an equation without density does not rest on the project mean.
    model: wood_density_levels
    given:
      - input: ref('plants')
        format: csv
        rows: |
          equation_id,wood_density_level,is_counted,trees_per_ha,plant_count,agb_kg
          with,species,true,16,1,500
          with,project_mean,true,16,30,200
          with,project_mean,true,,1,900
          without,project_mean,true,16,1,300
      - input: ref('int_equations')
        rows: [{equation_id: with, needs_wood_density: true}, {equation_id: without, needs_wood_density: false}]
    expect:
      format: csv
      rows: |
        wood_density_level,plant_count,agb_share
        species,1,0.5
        project_mean,30,0.2
        not_needed,1,0.3
