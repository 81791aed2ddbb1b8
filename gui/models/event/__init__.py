"""The joint solution of the study's earthquake, and how it reads on a map and in a table."""
