"""Real sensors, one file each."""
