"""The Mamdani systems of a flexor and an extensor."""
