"""The corrections table: what its rows ask for, which records they name, and their effect."""
