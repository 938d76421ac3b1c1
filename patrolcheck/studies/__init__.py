"""Long runs that write to reports/: the paper's study, the atlas, the sweep, and the runner that they share."""
