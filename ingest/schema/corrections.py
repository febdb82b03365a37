"""The table in which a user corrects or confirms what the other tables say."""

from ingest.schema.table import Column, Table

CORRECTIONS = Table(
    "corrections",
    "corrections",
    "Changes to the other tables, and confirmations of what they say. The files themselves stay as they are.",
    (
        Column("table_name", "varchar", "Table of the record, such as plants or plots; plants when absent."),
        Column("survey", "varchar", "Survey of the record, where its ids stand in several."),
        Column("area_id", "varchar", "Project area of the record."),
        Column("plot_id", "varchar", "Plot of the record."),
        Column("subplot_id", "varchar", "Subplot of the record."),
        Column("plant_id", "varchar", "Tag of the plant."),
        Column("species", "varchar", "Species as it was recorded, which helps to find a plant with no tag."),
        Column("column_name", "varchar", "Column to correct or confirm, such as dbh_cm."),
        Column("old_value", "varchar", "What the cell holds now. The row lapses when the cell holds anything else."),
        Column("new_value", "varchar", "The right value, or one of the words confirmed, blank and drop."),
        Column("reason", "varchar", "Why, and on whose word."),
        Column("file", "varchar", "File of the record. It only chooses among records that fit all of the above."),
        Column("sheet", "varchar", "Sheet of the record, used as the file is."),
        Column("row_number", "integer", "Row of the record, used as the file is."),
        Column("target_table", "varchar", "Table of the record.", derived=True),
        Column("target_file", "varchar", "The source_file of the record that was found.", derived=True),
        Column("target_sheet", "varchar", "The source_sheet of the record that was found.", derived=True),
        Column("target_row", "integer", "The source_row of the record that was found.", derived=True),
        Column("action", "varchar", "change, confirm or drop.", derived=True),
        Column("recorded_value", "varchar", "What the cell held when the record was found.", derived=True),
        Column("corrected_value", "varchar", "The new value, in the unit of the declared column.", derived=True),
        Column("problem", "varchar", "Why the row is not in force.", derived=True),
        Column("is_confirmation", "boolean", "Whether the row confirms the record as it stands.", derived=True),
        Column("is_matched", "boolean", "Whether the record was found, so that the row is in force.", derived=True),
    ),
)

TABLES = (CORRECTIONS,)
