"""Settings of the checked change and of what may be claimed."""

from ingest.settings.section import Section


class ClaimSettings(Section):
    """What may be claimed."""
