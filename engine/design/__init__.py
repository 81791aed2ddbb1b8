"""Motions to design for: scaled shaking plus a fling, alone, in suites, and at separate supports."""
