"""Claims about a user's planner."""
