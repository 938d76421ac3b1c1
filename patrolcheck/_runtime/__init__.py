"""Living in a user's process: their modules, and their files."""
