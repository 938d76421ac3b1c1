"""Running a user's planner: what it sees, a fresh one for each run, the loop around it, and its memory."""
