"""The formats that can be named. They are listed apart from their readers, so that `--help` need not import those."""

MAP_FORMATS = (
    *("node-link", "m2bench", "graphml", "gml", "gexf", "sumo", "simpatrol", "graph", "tsplib"),
    *("csv", "waypoints", "edge-list", "matrix"),
)
PATROL_FORMATS = ("strategy", "idleness-log", "visit-log", "schedule", "route", "tour")
