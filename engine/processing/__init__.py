"""From a record and a recipe to a result."""
