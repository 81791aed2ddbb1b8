"""Controls and panes shared by all workspaces."""
