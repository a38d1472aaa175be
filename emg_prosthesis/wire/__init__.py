"""The serial port and the finding of frames, for sources and hands alike."""
