"""What every reader uses: header fields, time bases, and the raw channel that it hands back."""
