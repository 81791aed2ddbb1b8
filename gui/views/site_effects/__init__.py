"""The Site effects workspace."""
