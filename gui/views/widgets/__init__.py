"""Building blocks shared by all workspaces."""
