"""The Records workspace and its views of one record."""
