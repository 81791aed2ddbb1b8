"""State of the window, undo commands and background jobs. No widgets."""
