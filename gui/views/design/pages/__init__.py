"""The tabs of the Design workspace."""
