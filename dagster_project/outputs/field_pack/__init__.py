"""The files that a crew takes to the field."""
