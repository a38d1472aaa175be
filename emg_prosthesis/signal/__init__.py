"""Causal filters, windows, features and signal quality."""
