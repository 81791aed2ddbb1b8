"""The statistics of one elastic field seen through an uncertain fault and imperfect sensors."""
