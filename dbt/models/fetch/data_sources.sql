with

fetched as (
    select * from {{ source('raw', 'fetched_files') }}
),

inputs as (
    select * from {{ source('raw', 'input_files') }}
)

select
    fetched.file,
    fetched.layer,
    fetched.source,
    fetched.source_id,
    fetched.address,
    fetched.licence,
    fetched.credit,
    fetched.sha256,
    fetched.size_bytes,
    fetched.fetched_on,
    inputs.sha256 = fetched.sha256 as is_unchanged
from fetched
left join inputs on fetched.file = inputs.file
