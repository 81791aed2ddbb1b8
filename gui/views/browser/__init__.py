"""The list of records and their review."""
