"""Prompting a wearer through a recording."""
