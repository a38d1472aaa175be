"""Whether a recognised gesture may start the hand, and when it must stop."""
