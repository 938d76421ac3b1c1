"""`dead-states`: the states from which no strategy goes on for ever."""
