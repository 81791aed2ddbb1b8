"""The record on show, and the background work that opens and processes records."""
