"""What knows no seismology: safe writing, JSON values, threads, batches, progress."""
