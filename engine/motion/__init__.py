"""The nouns: a record, its channels on one clock, traces, directions and units."""
