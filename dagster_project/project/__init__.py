"""A project folder on disk: its paths, lock, digests, working database, dbt workspace and published output."""
