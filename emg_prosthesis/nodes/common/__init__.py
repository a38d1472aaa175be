"""What the nodes share: parameters, clocks, diagnostics, streams and messages."""
