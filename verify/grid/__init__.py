"""Time in whole steps: the engines that decide a problem on one grid, and their checkers."""
