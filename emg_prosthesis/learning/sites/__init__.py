"""Direct control by one or two muscles, as most prostheses have it."""
