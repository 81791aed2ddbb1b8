"""The text layouts of Mexico, Colombia, Ecuador, Peru and Chile, whose headers are mostly in Spanish."""
