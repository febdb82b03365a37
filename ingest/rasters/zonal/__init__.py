"""The engine that sums pixels over zones, tile by tile, and its cache."""
