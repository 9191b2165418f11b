"""The parts of the command line: its commands, and the flags and file handling that they share."""
