"""Tests of how well a wearer can steer the hand."""
