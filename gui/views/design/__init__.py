"""The Design workspace: from a record to the motions that a structure is designed for."""
