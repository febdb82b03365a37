"""Farm registers: registration forms, and lists whose ids are those of farmers or parcels."""

from ingest.surveys.registers.ids import stands_for_areas

__all__ = ["stands_for_areas"]
