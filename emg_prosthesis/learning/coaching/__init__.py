"""Describing a model to its wearer: each gesture's pattern, and what would improve it."""
