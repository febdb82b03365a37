"""Reads the parts of a remote raster that lie around the farms."""
