"""Pure functions of traces: peaks, spectra and pulses."""
