"""Finding records: every way of asking becomes one query tree, run against the index."""
