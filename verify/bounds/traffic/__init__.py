"""`traffic`: price the agents' time on every edge, and show that the visits which a patrol needs cost too much."""
