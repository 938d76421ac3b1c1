"""Every run of an online planner: from every start, and with every outcome of each draw."""
