"""What all servo hands share: the hand file, the linkage and the link to the bus."""
