"""State behind the dialogs."""
