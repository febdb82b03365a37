-- The plots, subplots and plants that the corrections table confirms as they stand.
with

confirmations as (
    select * from {{ source('raw', 'corrections') }}
    where is_confirmation and is_matched
)

select
    survey,
    plot_id,
    if(target_table = 'subplots', subplot_id, null) as subplot_id,
    cast(null as varchar) as group_id,
    cast(null as varchar) as plant_id,
    column_name
from confirmations
where target_table in ('plots', 'subplots')
union
select
    plant_rows.survey,
    plant_rows.plot_id,
    plant_rows.subplot_id,
    plant_rows.group_id,
    plant_rows.plant_id,
    confirmations.column_name
from {{ ref('stg_plant_rows') }} as plant_rows
inner join confirmations
    on
        plant_rows.source_row = confirmations.target_row and plant_rows.source_file = confirmations.target_file
        and plant_rows.source_sheet is not distinct from confirmations.target_sheet
        and plant_rows.survey = coalesce(confirmations.survey, plant_rows.survey)
where
    confirmations.target_table = 'plants'
    and coalesce(confirmations.column_name, 'dbh_cm') in (
        'dbh_cm', 'circumference_cm', 'd10_cm', 'height_m', 'n_stems', 'group_size', 'trees_per_ha'
    )
