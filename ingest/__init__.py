"""Files in, typed raw tables out. Imports neither Dagster nor `ml`."""

from ingest.moved import forward_old_imports

forward_old_imports()
