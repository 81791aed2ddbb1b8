"""The list of records and the review decisions."""
