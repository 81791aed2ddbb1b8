"""Baseline correction that keeps the permanent offset."""
