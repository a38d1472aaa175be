"""What all servo hands share: the profile, the linkage and the link to the bus."""
