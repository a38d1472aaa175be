"""The neural network that the papers compare their systems with."""
