"""The rate and the gaps that a table's times and counters show."""
