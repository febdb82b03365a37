models:
  - name: areas
    description: Project areas (farms) and control areas, one row each.
    config: {meta: {graph_group: land}}
    data_tests:
      - grain: {arguments: {columns: [area_id]}}
    columns:
      - {name: area_id, data_type: varchar, description: Project area.}
      - {name: stratum, data_type: varchar, description: "Its own stratum, else that of the shape or layer it lies in, else `all`."}
      - {name: area_ha, data_type: double, description: Size in ha.}
      - {name: geometry, data_type: varchar, description: Boundary as WKT in longitude/latitude.}
      - {name: latitude, data_type: double, description: "Latitude of the centroid, in degrees."}
      - {name: longitude, data_type: double, description: "Longitude of the centroid, in degrees."}
      - {name: source_file, data_type: varchar, description: File that the area came from.}
      - {name: source_sheet, data_type: varchar, description: Sheet or layer in that file.}
      - {name: source_row, data_type: integer, description: Row or feature in that file.}
      - {name: role, data_type: varchar, description: "project, or control for land outside the programme that is never credited."}
      - {name: farmer_id, data_type: varchar, description: Who farms the area.}
      - {name: enrolled_on, data_type: date, description: Day on which it joined the programme; NULL is from the start.}
      - {name: left_on, data_type: date, description: Day on which it left the programme.}
      - {name: shared_ha, data_type: double, description: "Part of its size that counts for another area, which it overlaps, in ha."}

  - name: strata
    description: Strata that are declared or hold a project area, one row each.
    config: {meta: {graph_group: land}}
    data_tests:
      - grain: {arguments: {columns: [stratum]}}
    columns:
      - {name: stratum, data_type: varchar, description: Name of the stratum.}
      - {name: area_ha, data_type: double, description: "Size in ha as declared in `strata`, else project_area_ha."}
      - {name: area_count, data_type: integer, description: Project areas in the stratum.}
      - {name: project_area_ha, data_type: double, description: Their total size in ha; NULL when one of them has no size.}
      - {name: geometry, data_type: varchar, description: Declared boundary as WKT in longitude/latitude.}
      - {name: latitude, data_type: double, description: "Latitude of its centroid, else the mean of its areas', in degrees."}
      - {name: longitude, data_type: double, description: "Longitude of its centroid, else the mean of its areas', in degrees."}

unit_tests:
  - name: an_areas_own_stratum_outranks_the_layer
    model: areas
    given:
      - input: source('raw', 'areas')
        rows: [{area_id: own, stratum: highland}, {area_id: mapped}, {area_id: neither}]
      - input: source('raw', 'area_strata')
        rows: [{area_id: own, stratum: lowland}, {area_id: mapped, stratum: lowland}]
    expect:
      rows:
        - {area_id: own, stratum: highland}
        - {area_id: mapped, stratum: lowland}
        - {area_id: neither, stratum: all}

  - name: a_stratum_has_its_declared_size_or_that_of_all_its_areas
    model: strata
    given:
      - input: source('raw', 'strata')
        rows: [{stratum: declared, area_ha: 100}]
      - input: ref('areas')
        rows:
          - {stratum: declared, area_ha: 1}
          - {stratum: summed, area_ha: 2}
          - {stratum: summed, area_ha: 3}
          - {stratum: summed, area_ha: 7, role: control}
          - {stratum: incomplete, area_ha: 2}
          - {stratum: incomplete, area_ha: null}
    expect:
      rows:
        - {stratum: declared, area_ha: 100, area_count: 1}
        - {stratum: summed, area_ha: 5, area_count: 2}
        - {stratum: incomplete, area_ha: null, area_count: 2}
