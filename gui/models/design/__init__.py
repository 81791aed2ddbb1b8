"""The design motion, the suite and the supports of a study, and what is computed from them."""
