"""Writes a complete new `output/` beside the old one, then swaps the two."""
