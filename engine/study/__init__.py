"""Studies: the saved file, batches and exports."""
