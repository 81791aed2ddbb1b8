"""State of the Simulation workspace."""
