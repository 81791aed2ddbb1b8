"""What the user keeps: entries, the study file, and batches over them."""
