"""A sheet's rows as records of a declared table."""
