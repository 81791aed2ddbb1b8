"""Tables to read, sort, edit and copy."""
