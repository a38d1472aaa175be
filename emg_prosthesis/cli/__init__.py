"""The emg-prosthesis command, one file per subcommand."""
