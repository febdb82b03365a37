"""Cells as numbers, dates and text."""
