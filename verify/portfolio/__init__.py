"""Running engines side by side: the board on which findings meet, their turns, and worker processes."""
