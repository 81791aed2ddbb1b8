"""Rows under named headings: which heading is which column, and which lines are rows."""
