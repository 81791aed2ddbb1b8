"""What the user keeps: entries, their numbers, and the study file."""
