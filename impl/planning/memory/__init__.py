"""All that a planner can remember, captured so that it can be compared and put back."""
