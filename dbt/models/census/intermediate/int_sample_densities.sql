-- A tree with only Pilodyn readings takes its species' line, else the mixed one, and neither beyond its readings.
select
    trees.tree_id,
    trees.scientific_name,
    trees.unusable_count,
    coalesce(trees.measured_g_cm3, lines.intercept_g_cm3 + lines.slope_g_cm3_mm * trees.pilodyn_mm) as measured_g_cm3,
    if(trees.measured_g_cm3 is null, trees.pilodyn_mm, null) as pilodyn_mm,
    trees.selected_g_cm3,
    trees.source_file,
    trees.source_sheet,
    trees.source_row
from {{ ref('int_wood_samples') }} as trees
left join {{ ref('pilodyn_calibrations') }} as lines
    on
        lines.is_usable
        and lines.subject in (trees.scientific_name, 'mixed species')
        and trees.pilodyn_mm between lines.min_pilodyn_mm and lines.max_pilodyn_mm
qualify row_number() over (
    partition by trees.tree_id, trees.scientific_name order by lines.subject = 'mixed species'
) = 1
