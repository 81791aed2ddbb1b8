"""The Simulation workspace."""
