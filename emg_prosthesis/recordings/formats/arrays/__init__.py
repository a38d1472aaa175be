"""Files of named arrays: finding the EMG among them, and a reader for each container."""
