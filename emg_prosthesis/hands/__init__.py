"""Hands, one file each."""
