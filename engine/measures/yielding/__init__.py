"""What a motion does to things that yield: bilinear oscillators and a sliding block."""
