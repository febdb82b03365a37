unit_tests:
  - name: names_are_folded_and_parsed
    description: Case, spacing, accents, authorities and ranks below the species make no difference.
    model: int_recorded_names
    given:
      - input: source('raw', 'plants')
        format: csv
        rows: |
          species
          mangifera  INDICA L.
          Inga_edulis
          Inga cf. edulis (Mart.)
          Musa x paradisiaca
          Pouteria torta_subsp.glabra
          Inga sp.3-CAY
          Ficus L.
          Inga Mill.
          Indet.Fabaceae Indet.
          Cola de mico
          MaraÃ±on
          Café
      - {input: "source('raw', 'plantings')", rows: []}
      - {input: "source('raw', 'survival')", rows: []}
      - {input: "source('raw', 'growth')", rows: []}
      - {input: "source('raw', 'component_equations')", rows: []}
      - {input: "source('raw', 'sample_trees')", rows: []}
      - {input: "source('raw', 'wood_samples')", rows: []}
      - {input: "source('raw', 'equations')", rows: []}
      - {input: "source('raw', 'volume_equations')", rows: []}
      - {input: "source('raw', 'yield_tables')", rows: []}
      - {input: "source('raw', 'expansion_factors')", rows: []}
    expect:
      format: csv
      rows: |
        recorded_name,name_key,taxon
        mangifera  INDICA L.,mangifera indica l,Mangifera indica
        Inga_edulis,inga edulis,Inga edulis
        Inga cf. edulis (Mart.),inga cf edulis mart,Inga edulis
        Musa x paradisiaca,musa x paradisiaca,Musa paradisiaca
        Pouteria torta_subsp.glabra,pouteria torta subsp glabra,Pouteria torta
        Inga sp.3-CAY,inga sp 3 cay,Inga
        Ficus L.,ficus l,Ficus
        Inga Mill.,inga mill,Inga
        Indet.Fabaceae Indet.,indet fabaceae indet,
        Cola de mico,cola de mico,
        MaraÃ±on,maranon,Maranon
        Café,cafe,Cafe

  - name: names_are_matched
    description: >-
      The project's names come first. An ambiguous name keeps what its meanings share. A slip is corrected only when
      one name is clearly nearest, and a well-formed name that no table knows is kept.
    model: int_name_matches
    given:
      - input: ref('int_recorded_names')
        format: csv
        rows: |
          recorded_name,name_key,taxon
          LAUREL,laurel,Laurel
          Dừa,dua,Dua
          Gmelina,gmelina,Gmelina
          Gmelina sp.,gmelina sp,Gmelina
          Cordia alata L.,cordia alata l,Cordia alata
          Roble (Cordia alata),roble cordia alata,Roble
          Caoba,caoba,Caoba
          Roble,roble,Roble
          Cacoa,cacoa,Cacoa
          Swietena macrophyla,swietena macrophyla,Swietena macrophyla
          Guaba,guaba,Guaba
          Cordia olata,cordia olata,Cordia olata
          Swietenia microphylla,swietenia microphylla,Swietenia microphylla
          Protium apiculatum,protium apiculatum,Protium apiculatum
          Nyssa sylvatica,nyssa sylvatica,Nyssa sylvatica
          Carya sp,carya sp,Carya
          Palo blanco,palo blanco,Palo blanco
          Pala mala negra,pala mala negra,Pala mala
          shade tree,shade tree,Shade tree
          zzqx?,zzqx,
      - input: ref('int_known_names')
        format: csv
        rows: |
          name_key,spelling,scientific_name,kind,priority
          laurel,laurel,Cordia alliodora,project_name,1
          cacao,cacao,Theobroma cacao,project_name,1
          dua,dừa,Cocos nucifera,project_name,1
          dua,dứa,Ananas comosus,project_name,1
          laurel,laurel,Laurus nobilis,builtin_name,3
          guava,guava,Psidium guajava,builtin_name,3
          gmelina,gmelina,Gmelina arborea,builtin_name,3
          caoba,caoba,Swietenia humilis,builtin_name,3
          caoba,caoba,Swietenia macrophylla,builtin_name,3
          roble,roble,Quercus,builtin_name,3
          roble,roble,Tabebuia rosea,builtin_name,3
          swietenia macrophylla,,Swietenia macrophylla,scientific_name,4
          protium paniculatum,,Protium paniculatum,scientific_name,4
          cordia alata,,Cordia alata,scientific_name,4
          cordia elata,,Cordia elata,scientific_name,4
          gmelina,,Gmelina,genus,5
          cordia,,Cordia,genus,5
    expect:
      format: csv
      rows: |
        recorded_name,scientific_name,match_method
        LAUREL,Cordia alliodora,project_name
        Dừa,Cocos nucifera,project_name
        Gmelina,Gmelina arborea,builtin_name
        Gmelina sp.,Gmelina,genus
        Cordia alata L.,Cordia alata,scientific_name
        Roble (Cordia alata),Cordia alata,scientific_name
        Caoba,Swietenia,ambiguous
        Roble,UNKNOWN_species,ambiguous
        Cacoa,Theobroma cacao,spelling
        Swietena macrophyla,Swietenia macrophylla,spelling
        Guaba,UNKNOWN_species,unknown
        Cordia olata,Cordia olata,unverified
        Swietenia microphylla,Swietenia microphylla,unverified
        Protium apiculatum,Protium apiculatum,unverified
        Nyssa sylvatica,Nyssa sylvatica,unverified
        Carya sp,Carya,unverified
        Palo blanco,UNKNOWN_species,unknown
        Pala mala negra,UNKNOWN_species,unknown
        shade tree,UNKNOWN_species,unknown
        zzqx?,UNKNOWN_species,unknown

  - name: known_names_are_ordered
    description: >-
      The project's names and species outrank built-in names, which outrank fetched ones. Every genus is known by itself.
    model: int_known_names
    given:
      - input: source('raw', 'species')
        format: csv
        rows: |
          name,scientific_name,source_file
          Café,coffea ARABICA L.,reference/species.csv
          Mimosa alba,Inga alba,reference/fetched/species.csv
          Inga vera,Mimosa vera,reference/fetched/species.csv
      - input: source('raw', 'wood_density')
        format: csv
        rows: |
          scientific_name,source_file
          Inga alba,reference/wood_density.csv
          Ocotea sp,reference/wood_density.csv
          Inga nova,reference/fetched/wood_density.csv
      - input: source('raw', 'equations')
        format: csv
        rows: |
          applies_to
          Carya
          shrub
          *
      - {input: "source('raw', 'volume_equations')", rows: []}
      - {input: "source('raw', 'yield_tables')", rows: []}
      - {input: "source('raw', 'expansion_factors')", rows: []}
      - input: ref('builtin_species')
        format: csv
        rows: |
          scientific_name
          Inga vera
      - input: ref('builtin_names')
        format: csv
        rows: |
          name,language,scientific_name
          guaba,es,Inga
    expect:
      format: csv
      rows: |
        name_key,scientific_name,kind,priority
        cafe,Coffea arabica,project_name,1
        coffea arabica,Coffea arabica,scientific_name,2
        inga alba,Inga alba,scientific_name,2
        guaba,Inga,builtin_name,3
        inga vera,Inga vera,scientific_name,4
        coffea,Coffea,genus,5
        inga,Inga,genus,5
        ocotea,Ocotea,genus,5
        carya,Carya,genus,6
        mimosa alba,Inga alba,synonym,6
        inga nova,Inga nova,scientific_name,7

  - name: traits_come_from_the_name_then_the_species_then_the_genus
    description: >-
      At each level the project outranks the built-in table. Unknown names stay apart, and an ambiguous one has the
      habit that its meanings share.
    model: int_names
    given:
      - input: ref('int_recorded_names')
        format: csv
        rows: |
          recorded_name,name_key
          Café,cafe
          Coffea arabica,
          Inga vera,
          Musa balbisiana,
          malanga,malanga
          zzqx?,zzqx
      - input: ref('int_name_matches')
        rows:
          - {recorded_name: Café, matched_key: cafe, scientific_name: Coffea arabica}
          - {recorded_name: Coffea arabica, scientific_name: Coffea arabica}
          - {recorded_name: Inga vera, scientific_name: Inga vera}
          - {recorded_name: Musa balbisiana, scientific_name: Musa balbisiana}
          - {recorded_name: "zzqx?", scientific_name: UNKNOWN_species}
          - recorded_name: malanga
            scientific_name: UNKNOWN_species
            match_method: ambiguous
            candidates: "[Colocasia, Xanthosoma]"
      - input: source('raw', 'species')
        format: csv
        rows: |
          name,scientific_name,habit,max_height_m
          Café,Coffea arabica,tree,9
          cafeto,Coffea arabica,,6
          guaba,Inga sp.,,30
      - input: ref('builtin_species')
        format: csv
        rows: |
          scientific_name,habit
          Coffea arabica,shrub
          Inga vera,tree
          Musa,non_woody
          Colocasia,non_woody
          Xanthosoma,non_woody
      - {input: "ref('int_known_names')", rows: []}
      - input: source('raw', 'settings')
        format: csv
        rows: |
          key,value
          field.max_height_m,70
    expect:
      format: csv
      rows: |
        recorded_name,species_key,habit,max_height_m
        Café,Coffea arabica,tree,9
        Coffea arabica,Coffea arabica,tree,6
        Inga vera,Inga vera,tree,30
        Musa balbisiana,Musa balbisiana,non_woody,70
        malanga,malanga,non_woody,70
        zzqx?,zzqx,,70

  - name: wood_density_ladder
    description: >-
      Species in the region, species, genus in the region, genus, and the mean of the woody names that found one. A
      genus gives each of its species equal weight. The project's table outranks the built-in one on each rung.
    model: int_wood_densities
    given:
      - input: ref('int_names')
        format: csv
        rows: |
          recorded_name,scientific_name,accepted_name,genus,habit
          inga_alba,Inga alba,Inga alba,Inga,
          inga_vera,Inga vera,Inga vera,Inga,
          inga_edulis,Inga edulis,Inga edulis,Inga,
          inga_nova,Inga nova,Inga nova,Inga,
          cord_nova,Cordia nova,Cordia nova,Cordia,
          ficu_nova,Ficus nova,Ficus nova,Ficus,
          faid_albida,Faidherbia albida,Faidherbia albida,Faidherbia,
          musa_nova,Musa nova,Musa nova,Musa,non_woody
          odd,UNKNOWN_species,UNKNOWN_species,,
      - input: ref('int_recorded_names')
        format: csv
        rows: |
          recorded_name,lacks_recorded_habit
          inga_alba,true
          inga_vera,true
          inga_edulis,true
          inga_nova,true
          cord_nova,true
          ficu_nova,true
          faid_albida,true
          musa_nova,true
          odd,true
      - input: source('raw', 'wood_density')
        format: csv
        rows: |
          scientific_name,region,wood_density_g_cm3
          Inga alba,Africa_(tropical),0.4
          Inga alba,africa,0.6
          Inga alba,Asia,0.9
          Inga vera,South Africa,0.7
          Inga vera,Asia,700
          Cordia alba,Asia,0.3
          Cordia alba,Asia,0.5
          Cordia sp,Asia,0.8
          Acacia albida,Asia,0.55
          Musa alba,Asia,0.1
      - input: ref('builtin_species')
        format: csv
        rows: |
          scientific_name,wood_density_g_cm3
          Inga vera,0.2
          Inga edulis,0.65
          Cordia africana,0.2
          Ficus sur,0.35
      - input: ref('int_known_names')
        rows: [{name: Acacia albida, scientific_name: Faidherbia albida, kind: synonym, priority: 3}]
      - input: source('raw', 'settings')
        format: csv
        rows: |
          key,value
          wood_density.region,Africa
          wood_density.use_builtin,true
    expect:
      format: csv
      rows: |
        recorded_name,wood_density_g_cm3,wood_density_level,wood_density_origin
        inga_alba,0.5,species_region,project
        inga_vera,0.7,species,project
        inga_edulis,0.65,species,builtin
        inga_nova,0.5,genus_region,project
        cord_nova,0.6,genus,project
        ficu_nova,0.35,genus,builtin
        faid_albida,0.55,species,project
        musa_nova,0.1,genus,project
        odd,0.55,project_mean,

  - name: without_the_builtin_table_only_the_projects_densities_count
    description: Nor are its synonyms applied to them. A plant's own density helps to make the mean.
    model: int_wood_densities
    given:
      - input: ref('int_names')
        format: csv
        rows: |
          recorded_name,scientific_name,accepted_name,genus
          albida,Faidherbia albida,Faidherbia albida,Faidherbia
          weighed,Inga vera,Inga vera,Inga
      - input: ref('int_recorded_names')
        format: csv
        rows: |
          recorded_name,is_recorded_woody,wood_density_sum,wood_density_count
          albida,true,,0
          weighed,true,1.5,2
      - input: source('raw', 'wood_density')
        format: csv
        rows: |
          scientific_name,wood_density_g_cm3
          Acacia albida,0.55
      - input: ref('builtin_species')
        format: csv
        rows: |
          scientific_name,wood_density_g_cm3
          Faidherbia albida,0.2
      - input: ref('int_known_names')
        rows: [{name: Acacia albida, scientific_name: Faidherbia albida, kind: synonym, priority: 3}]
      - input: source('raw', 'settings')
        format: csv
        rows: |
          key,value
          wood_density.use_builtin,false
    expect:
      format: csv
      rows: |
        recorded_name,wood_density_g_cm3,wood_density_level
        albida,0.75,project_mean
        weighed,0.75,project_mean

  - name: fetched_densities_rank_between_the_projects_and_the_builtin_ones
    description: They are never averaged with the project's. A density under a fetched synonym serves the current name.
    model: int_wood_densities
    given:
      - input: ref('int_names')
        format: csv
        rows: |
          recorded_name,scientific_name,genus
          alba,Inga alba,Inga
          vera,Inga vera,Inga
      - {input: "ref('int_recorded_names')", rows: []}
      - input: source('raw', 'wood_density')
        format: csv
        rows: |
          scientific_name,wood_density_g_cm3,source_file
          Mimosa alba,0.4,reference/wood_density.csv
          Inga alba,0.6,reference/fetched/wood_density.csv
          Inga vera,0.7,reference/fetched/wood_density.csv
      - input: ref('builtin_species')
        rows: [{scientific_name: Inga vera, wood_density_g_cm3: 0.2}]
      - input: ref('int_known_names')
        rows: [{name: Mimosa alba, scientific_name: Inga alba, kind: synonym, priority: 6}]
      - input: source('raw', 'settings')
        rows: [{key: wood_density.use_builtin, value: "true"}]
    expect:
      format: csv
      rows: |
        recorded_name,wood_density_g_cm3,wood_density_origin
        alba,0.4,project
        vera,0.7,fetched
