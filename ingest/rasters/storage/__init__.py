"""Where files lie, other than in a plain folder: in archives and in buckets."""
