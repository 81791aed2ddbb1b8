"""What every model uses: entries, undo commands, background jobs and notices."""
