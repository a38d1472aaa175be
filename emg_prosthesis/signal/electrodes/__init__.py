"""What can go wrong with an electrode, for raw signal and for an envelope."""
