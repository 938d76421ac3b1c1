"""`counting`: only so many nodes can have been visited lately."""
