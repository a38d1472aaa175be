"""Writing a model as C99, for a hand that runs on one board with no computer."""
