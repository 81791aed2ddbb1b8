"""All the offsets of one earthquake together: slip, magnitude, and each station checked against the rest."""
