"""The window: models hold state, views draw it."""
