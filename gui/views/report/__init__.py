"""The PDF quality-control report."""
