"""The wearer's console, as a web page and in a terminal."""
