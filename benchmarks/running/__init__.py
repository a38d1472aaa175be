"""The running graph and the exported C, watched from outside."""
