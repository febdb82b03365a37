"""Catalogues: their items, and the addresses and tokens of their files."""
