"""The public recordings, and how each task splits them into training and test."""
