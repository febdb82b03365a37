"""Pixels: grids, and the files, mosaics and polygons that give values on them."""
