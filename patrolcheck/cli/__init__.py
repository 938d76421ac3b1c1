"""The command line. `parser` imports nothing heavy, and each command loads only what it needs."""
