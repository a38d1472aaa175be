"""Pulses, holds and co-contractions, and the grips and modes that they switch."""
