"""Which table a sheet holds, and what its headers stand for."""
