"""Sites set against a fault: attenuation and the hanging-wall effect."""
