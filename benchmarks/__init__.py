"""Accuracy and speed measurements. The recordings are not part of the project."""
