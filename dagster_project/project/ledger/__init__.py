"""The ledger on disk: a folder for each claim, which names the digest of the one before."""
