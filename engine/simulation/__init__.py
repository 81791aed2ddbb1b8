"""Ground motion from fault models."""
