unit_tests:
  - name: the_dates_of_a_year_become_one_value
    description: >-
      ndvi is 20 in January and 80 in April (the mean of two dates), and falls to 50 by October: its twelve months
      sum to 645. A cloudy zone, an unchosen scene and a layer that is no predictor do not count. Rain needs both dates.
    model: int_own_years
    given:
      - input: source('raw', 'settings')
        rows: [{key: extraction.min_valid_fraction, value: "0.5"}]
      - input: source('raw', 'layers')
        format: csv
        rows: |
          layer,date,kind,is_chosen,is_predictor,yearly
          ndvi,2021-01-10,continuous,true,true,mean
          ndvi,2021-04-02,continuous,true,true,mean
          ndvi,2021-04-20,continuous,true,true,mean
          ndvi,2021-07-01,continuous,false,true,mean
          ndvi,2021-08-01,continuous,true,true,mean
          ndvi,2021-10-05,continuous,true,true,mean
          ndvi,2022-03-01,continuous,true,true,mean
          rain,2021-01-01,continuous,true,true,sum
          rain,2021-07-01,continuous,true,true,sum
          cold,2021-01-01,continuous,true,true,min
          cold,2021-07-01,continuous,true,true,min
          heat,2021-01-01,continuous,true,true,max
          heat,2021-07-01,continuous,true,true,max
          cover,2021-01-01,categorical,true,true,mean
          cover,2021-07-01,categorical,true,true,mean
          elevation,,continuous,true,true,mean
          ecoregion,,categorical,true,false,mean
      - input: source('raw', 'zonal_statistics')
        format: csv
        rows: |
          zone_type,zone_id,layer,date,value,valid_fraction
          area,A,ndvi,2021-01-10,20,1
          area,A,ndvi,2021-04-02,70,1
          area,A,ndvi,2021-04-20,90,0.5
          area,A,ndvi,2021-07-01,1,1
          area,A,ndvi,2021-08-01,2,0.49
          area,A,ndvi,2021-10-05,50,1
          area,A,ndvi,2022-03-01,60,1
          area,B,ndvi,2021-01-10,,0
          area,A,rain,2021-01-01,300,1
          area,A,rain,2021-07-01,900,1
          area,B,rain,2021-01-01,300,1
          area,B,rain,2021-07-01,,0
          area,A,cold,2021-01-01,12,1
          area,A,cold,2021-07-01,17,1
          area,A,heat,2021-01-01,25,1
          area,A,heat,2021-07-01,31,1
          area,A,cover,2021-01-01,40,1
          area,A,cover,2021-07-01,10,1
          plot,A,elevation,,1200,1
          area,A,ecoregion,,3,1
    expect:
      format: csv
      rows: |
        zone_id,year,layer,value
        A,2021,ndvi,53.75
        A,2022,ndvi,60
        A,2021,rain,1200
        B,2021,rain,
        A,2021,cold,12
        A,2021,heat,31
        A,2021,cover,10
        A,,elevation,1200

  - name: years_are_compared_over_the_months_that_they_share
    description: >-
      January is dry and July wet. Seen in July alone, "still" has not changed, and "grows" has gained 4. The fullest
      year of "late" is its second. "apart" shares no month. "jumps" would reach 100, which neither year saw.
    model: int_layer_years
    given:
      - input: ref('int_own_years')
        format: sql
        rows: |
          select
              *, 'area' as zone_type, true as has_month_predictors,
              list_transform(range(1, 13), lambda m: case m when 1 then january when 7 then july end) as months,
              list_filter([1, 7], lambda m: if(m = 1, january, july) is not null) as seen
          from (values
              ('still', 'ndvi', 'mean', true, 2021, 30, 70, 50),
              ('still', 'ndvi', 'mean', true, 2022, null, 70, 70),
              ('grows', 'ndvi', 'mean', true, 2021, 30, 70, 50),
              ('grows', 'ndvi', 'mean', true, 2022, null, 74, 74),
              ('late', 'ndvi', 'mean', true, 2021, 28, null, 28),
              ('late', 'ndvi', 'mean', true, 2022, 30, 70, 50),
              ('apart', 'ndvi', 'mean', true, 2021, 30, null, 30),
              ('apart', 'ndvi', 'mean', true, 2022, null, 70, 70),
              ('jumps', 'ndvi', 'mean', true, 2021, 30, 70, 50),
              ('jumps', 'ndvi', 'mean', true, 2022, 80, null, 80),
              ('still', 'low', 'min', true, 2021, 30, 70, 30),
              ('still', 'low', 'min', true, 2022, null, 70, 70),
              ('still', 'height', 'mean', false, 2021, 5, null, 5),
              ('still', 'height', 'mean', false, 2022, null, 6, 6)
          ) as years (zone_id, layer, rule, uses_same_months, year, january, july, value)
    expect:
      format: csv
      rows: |
        zone_id,layer,year,value,fullest_year
        still,ndvi,2021,50,2021
        still,ndvi,2022,50,2021
        grows,ndvi,2021,50,2021
        grows,ndvi,2022,54,2021
        late,ndvi,2021,48,2022
        late,ndvi,2022,50,2022
        apart,ndvi,2021,30,2021
        apart,ndvi,2022,,2021
        jumps,ndvi,2021,50,2021
        jumps,ndvi,2022,80,2021
        still,low,2021,30,2021
        still,low,2022,30,2021
        still,height,2021,5,2021
        still,height,2022,6,2022

  - name: a_hidden_month_is_that_of_the_fullest_year_plus_the_change
    description: October was never seen, and lies halfway between July and January.
    model: int_layer_months
    given:
      - input: source('raw', 'layers')
        format: csv
        rows: |
          layer,date,kind,is_chosen,is_predictor,yearly,month_predictor
          ndvi,2021-01-15,continuous,true,true,mean,ndvi_m01
          ndvi,2021-07-15,continuous,true,true,mean,ndvi_m07
          ndvi,2021-10-15,continuous,true,true,mean,ndvi_m10
          ndvi,2022-01-15,continuous,true,true,mean,ndvi_m01
          ndvi,2022-07-15,continuous,true,true,mean,ndvi_m07
          ndvi,2022-10-15,continuous,true,true,mean,ndvi_m10
      - input: ref('int_own_years')
        format: sql
        rows: |
          select
              *, 'area' as zone_type, true as has_month_predictors,
              list_transform(range(1, 13), lambda m: case m when 1 then january when 7 then july end) as months,
              list_filter([1, 7], lambda m: if(m = 1, january, july) is not null) as seen
          from (values
              ('A', 'ndvi', 'mean', true, 2021, 30, 70, 50),
              ('A', 'ndvi', 'mean', true, 2022, null, 74, 74)
          ) as years (zone_id, layer, rule, uses_same_months, year, january, july, value)
      - input: ref('int_layer_years')
        format: csv
        rows: |
          zone_type,zone_id,layer,year,value,fullest_year
          area,A,ndvi,2021,50,2021
          area,A,ndvi,2022,54,2021
    expect:
      format: csv
      rows: |
        year,predictor,value
        2021,ndvi_m01,30
        2021,ndvi_m07,70
        2021,ndvi_m10,50
        2022,ndvi_m01,34
        2022,ndvi_m07,74
        2022,ndvi_m10,54

  - name: a_supplied_value_must_be_possible
    description: evi is times 10,000 throughout. ndvi is so in one year only.
    model: int_supplied_predictors
    given:
      - input: source('raw', 'predictor_limits')
        format: sql
        rows: >-
          select unnest(['ndvi', 'evi', 'other']) as predictor, 'an index' as quantity, unnest([-1, -1, -1e19]) as least_value,
          unnest([1, 1, 1e19]) as greatest_value, unnest([1e4, 1e4, 1]) as stored_scale, [-9999.0, 0.0] as fill_codes
      - input: source('raw', 'plot_predictors')
        format: csv
        rows: |
          plot_id,predictor,value
          P,ndvi,0.7
          Q,ndvi,0
          P,evi,5000
          P,other,-9999
          Q,other,-500
      - input: source('raw', 'area_predictors')
        format: csv
        rows: |
          area_id,year,predictor,value
          A,2021,ndvi,0.6
          B,2021,ndvi,6.1
          A,2022,ndvi,6000
          A,2021,evi,4000
          A,2022,evi,40000
          B,2022,evi,
      - input: source('raw', 'pixel_predictors')
        format: csv
        rows: |
          unit_id,predictor,value
          U,ndvi,-2
    expect:
      format: csv
      rows: |
        predictor,value,is_possible
        ndvi,0.7,true
        ndvi,0,false
        evi,5000,true
        other,-9999,false
        other,-500,true
        ndvi,0.6,true
        ndvi,6.1,false
        ndvi,6000,false
        evi,4000,true
        evi,40000,false
        evi,,true
        ndvi,-2,false

  - name: supplied_predictors_outrank_extracted_ones_and_site_predictors_lose_their_year
    model: int_predictors
    given:
      - input: source('raw', 'settings')
        rows: [{key: extraction.site_predictors, value: '["rain", "cover"]'}]
      - input: source('raw', 'layers')
        format: csv
        rows: |
          layer,kind,is_predictor
          soil,categorical,true
          cover,categorical,true
      - input: ref('int_layer_years')
        format: csv
        rows: |
          zone_type,zone_id,layer,year,value
          area,1,height,2021,10
          area,2,height,2021,20
          area,3,height,2021,
          plot,1,height,2021,30
          plot,1,soil,,7
          area,1,rain,2021,1000
          area,1,cover,2020,40
          area,1,cover,2021,10
      - input: ref('int_layer_months')
        format: csv
        rows: |
          zone_type,zone_id,year,predictor,value
          area,1,2021,ndvi_m05,0.5
      - input: ref('int_supplied_predictors')
        format: csv
        rows: |
          zone_type,zone_id,year,predictor,value,is_possible
          plot,1,,soil,9,true
          area,1,2021,height,11,true
          area,2,2021,height,-9999,false
          area,1,2022,rain,1200,true
          pixel,1,,height,4,true
    expect:
      format: csv
      rows: |
        zone_type,zone_id,year,predictor,value,is_categorical
        area,1,2021,height,11,false
        area,2,2021,height,20,false
        plot,1,2021,height,30,false
        plot,1,,soil,9,true
        area,1,,rain,1100,false
        area,1,,cover,10,true
        area,1,2021,ndvi_m05,0.5,false

  - name: what_is_left_out_of_the_predictors_is_reported
    model: int_raster_findings
    given:
      - input: source('raw', 'settings')
        rows: [{key: extraction.site_predictors, value: '["ndvi", "rian"]'}]
      - {input: "source('raw', 'predictor_limits')", rows: []}
      - input: source('raw', 'layers')
        format: csv
        rows: |
          layer,sensor,yearly
          ndvi,sentinel-2,mean
          b04,sentinel-2,mean
      - input: ref('int_layer_years')
        format: csv
        rows: |
          zone_type,zone_id,layer,year,value,fullest_year
          area,A,ndvi,2022,,2021
          area,A,b04,2022,,2021
          area,B,ndvi,2022,0.5,2021
      - input: ref('int_supplied_predictors')
        format: csv
        rows: |
          zone_type,zone_id,predictor,value,source_row,quantity,least_value,greatest_value,is_possible
          area,A,ndvi,0.5,2,NDVI,-1,1,true
          area,B,ndvi,6.1,3,NDVI,-1,1,false
    expect:
      rows:
        - code: impossible_predictor
          message: >-
            1 value(s) of "ndvi" are left out, such as 6.1 for area "B". They are a code for no data, or cannot be NDVI (-1 to 1).
          source_row: 3
        - code: year_not_comparable
          message: >-
            1 plot(s) and area(s), such as "A", get no predictor from sentinel-2 in 2022: they were seen in none of the
            months of 2021, so a change could be the season alone.
          source_row: null
        - code: unknown_site_predictor
          message: '[extraction] site_predictors has "rian", which no layer or table gives.'
          source_row: null
