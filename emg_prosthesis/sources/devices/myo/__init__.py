"""The Myo armband: its protocol, and the two radios that reach it."""
