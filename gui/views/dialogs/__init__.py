"""Dialogs that ask about one thing."""
