"""The engine that sums pixels over zones, tile by tile, and its cache.

A tile is about a million pixels, aligned with the file's blocks. Its task works out the zones' coverage once, and
applies it to every band and date on that grid, so memory follows the tile and not the raster. Coverage is not left to
exactextract, since whole tiles of zones take a few array operations here, outside the interpreter's lock. The tests
check it against exactextract and GEOS. Cached and fresh results agree to the last bit, and a tie between classes goes
to the lowest code, so that nothing depends on the order of pixels.
"""
