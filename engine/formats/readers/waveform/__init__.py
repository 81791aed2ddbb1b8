"""The formats of seismology's waveform archives and recorders."""
