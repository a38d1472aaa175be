"""Scores, reports and usability tests."""
