"""Views of the record on show whose numbers are computed in the background."""
