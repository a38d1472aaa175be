"""Turning what a format reads into a recording: its channels, labels and files."""
