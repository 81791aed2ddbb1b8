"""The Event workspace, and its section of the report."""
