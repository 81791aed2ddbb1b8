"""Accuracy and speed benchmarks; `./run bench NAME` runs the module of that name."""
