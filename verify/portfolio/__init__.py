"""Running engines side by side: the board on which findings meet, the list of engines, turns and processes."""
