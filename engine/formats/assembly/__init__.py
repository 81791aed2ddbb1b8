"""Gathers raw channels into records."""
