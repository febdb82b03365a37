"""The audit trail: frozen results, their differences, and verification by rebuilding."""
