"""What a study keeps for the Event, Design and Simulation workspaces, and how its records feed them."""
