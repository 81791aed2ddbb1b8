"""State of the Site effects workspace."""
