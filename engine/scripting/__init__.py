"""What the commands do, as functions that take paths and give plain data. `engine` makes them public."""
