"""Real hands, one file for each protocol."""
