"""Response files, which turn counts into acceleration."""
