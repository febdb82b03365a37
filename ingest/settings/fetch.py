"""Settings of `treeledger fetch`."""

from ingest.settings.section import Section


class FetchSettings(Section):
    """What `treeledger fetch` downloads."""
