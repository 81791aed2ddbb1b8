"""Tables of samples that follow no standard."""
