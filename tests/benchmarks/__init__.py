"""Accuracy and speed benchmarks; `./run bench NAME` runs the module of that name."""

import os
from pathlib import Path

SHARED_DATA = Path(os.environ.get("FLINGSTEP_DATA", Path(__file__).resolve().parents[3] / "shared" / "data"))
