"""Design motions, suites and support motions as files for structural programs."""
