"""Whether the hand is holding something, and who may then move its fingers."""
