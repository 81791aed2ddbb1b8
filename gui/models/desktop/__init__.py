"""Makes Flingstep known to the desktop, for this user alone, and takes that back."""
