"""Delivers results: motions in several formats, their provenance, and the flatfile."""
