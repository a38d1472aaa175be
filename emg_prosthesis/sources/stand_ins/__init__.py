"""Stand-ins for a wearer: the simulator, and replayed recordings."""
