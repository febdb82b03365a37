"""Every input table. The reader, the dbt sources, the field workbook and the docs all follow these declarations."""

from ingest.schema import census, corrections, design, field, land, modelling, reference
from ingest.schema.table import Table

TABLES: dict[str, Table] = {
    table.name: table
    for module in (land, field, reference, modelling, census, design, corrections)
    for table in module.TABLES
}
