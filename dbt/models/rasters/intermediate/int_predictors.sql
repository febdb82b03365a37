with supplied as not materialized (
    select
        zone_type,
        zone_id,
        year,
        predictor,
        value
    from {{ ref('int_supplied_predictors') }}
    where is_possible and value is not null and zone_type != 'pixel'
),

extracted as not materialized (
    select
        zone_type,
        zone_id,
        year,
        layer as predictor,
        value
    from {{ ref('int_layer_years') }}
    where value is not null
    union all by name
    select * from {{ ref('int_layer_months') }}
),

categorical_layers as (
    select distinct layer
    from {{ source('raw', 'layers') }}
    where kind = 'categorical' and is_predictor
),

site_predictors as (
    select unnest({{ setting('extraction.site_predictors', 'json') }}::varchar[]) as predictor
),

combined as not materialized (
    select * from supplied
    union all
    select extracted.*
    from extracted
    anti join supplied
        on
            extracted.zone_type = supplied.zone_type
            and extracted.zone_id = supplied.zone_id
            and extracted.predictor = supplied.predictor
            and extracted.year is not distinct from supplied.year
),

described as not materialized (
    select
        combined.*,
        categorical_layers.layer is not null as is_categorical
    from combined
    left join categorical_layers on combined.predictor = categorical_layers.layer
)

select
    described.zone_type,
    described.zone_id,
    described.year,
    described.predictor,
    described.value,
    described.is_categorical
from described
anti join site_predictors on described.predictor = site_predictors.predictor
union all
-- A site predictor holds for every year. A value that is given with no year is taken to be the long-run one.
select
    described.zone_type,
    described.zone_id,
    null as year,
    described.predictor,
    coalesce(
        max(described.value) filter (where described.year is null),
        if(described.is_categorical, arg_max(described.value, described.year), fsum(described.value) / count(*))
    ) as value,
    described.is_categorical
from described
semi join site_predictors on described.predictor = site_predictors.predictor
group by described.zone_type, described.zone_id, described.predictor, described.is_categorical
