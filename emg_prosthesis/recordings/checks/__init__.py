"""What the samples themselves show, whatever format they came from."""
