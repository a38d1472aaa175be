"""Emulators on pseudo-terminals. They share no code with the drivers."""
