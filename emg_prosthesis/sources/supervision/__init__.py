"""Watching a real sensor: its connection, its rate, its backlog and its kind of signal."""
