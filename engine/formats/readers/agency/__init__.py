"""The text formats of strong-motion agencies and databases."""
