"""Wiring and what people see: assets, checks, sensors, the command line, publishing and the report."""

import ingest  # noqa: F401  It forwards the old import paths, this package's too.
