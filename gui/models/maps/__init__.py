"""What a map shows, and which part of it is in view."""
