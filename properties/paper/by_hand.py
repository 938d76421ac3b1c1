"""The steps from Lemma 4 to Theorem 3 that no machine checks."""

FINITE = "that bounded multiples of D, and the points of an edge at multiples of D, are finitely many"
REPEATS = "that among finitely many states one repeats"
JOINED = "joining `theorem1-corrected`, `corollary1-corrected` and `theorem2`, which are stated on different models"
CHEAPEST = "that schedules through finitely many states have finitely many costs, so that one is cheapest"
ZEROS = "parking an agent on each node that may never be idle, where J or a deadline is 0"
