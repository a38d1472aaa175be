"""Services and actions that answer when their work is done."""
