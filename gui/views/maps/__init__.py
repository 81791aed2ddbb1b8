"""The one map that every workspace, figure and report draws."""
