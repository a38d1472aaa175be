"""What the hand does with unbroken signal: how soon it moves, and when it should not."""
