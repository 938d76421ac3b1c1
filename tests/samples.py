"""One small map and log of our own in each format. Every map is the triangle with sides 3, 4 and 5."""

TRIANGLE = {(1, 2): 3, (2, 1): 3, (2, 3): 4, (3, 2): 4, (1, 3): 5, (3, 1): 5}

_ROADS = [(u, v, time) for (u, v), time in TRIANGLE.items()]
_NODES = "1 0 0 2 2 N 6 3 NE 10\n2 0 6 2 1 S 6 3 E 8\n3 8 6 2 2 W 8 1 SW 10\n"

MAPS = {
    "node-link": """{"directed": false, "nodes": [{"id": 1}, {"id": "2"}, {"id": 3}],
"links": [{"source": 1.0, "target": 2, "weight": 3}, {"source": 2, "target": "3", "weight": "8/2"},
{"source": 3, "target": 1, "weight": 5.0}]}""",
    "m2bench": '{"nodes": [1, 2, 3], "phi": {"1": 1, "2": 2, "3": 0.5}, "edges": [\n'
    + ",\n".join(f'{{"from": {u}, "to": {v}, "weight": {time}}}' for u, v, time in _ROADS)
    + "]}",
    "graphml": """<?xml version="1.0" encoding="utf-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="d0" for="edge" attr.name="length" attr.type="string"><default>5</default></key>
<graph edgedefault="undirected"><node id="1"/><node id="2"/><node id="3"/>
<edge source="1" target="2"><data key="d0">3</data></edge><edge source="2" target="1"/>
<edge source="2" target="3"><data key="d0">4</data></edge><edge source="3" target="1"/><edge source="3" target="3"/>
</graph></graphml>""",
    "sumo": '<!-- not a <graph> -->\n<net><edge id=":1_0" function="internal"><lane length="1"/></edge>\n'
    + "".join(f'<edge from="{u}" to="{v}"><lane length="{time}" speed="2"/></edge>\n' for u, v, time in _ROADS)
    + """<junction id="1" x="0" y="0"/><junction id="2" x="0" y="6"/><junction id="3" x="8" y="6"/>
<junction id=":1_0" type="internal" x="0" y="0"/></net>""",
    "simpatrol": """<graph><node id="1"/><node id="2"/><node id="3"/>
<edge source="1" target="2" directed="false" length="3"/><edge source="2" target="3" directed="false" length="4"/>
<edge source="1" target="3" directed="true" length="5"/><edge source="3" target="1" directed="true" length="5"/>
</graph>""",
    "graph": "3\n10\n10\n0.5\n-1.5\n2\n\n" + _NODES,
    "graph of 2014": "3\n10\n10\n0.5\n\n" + _NODES,
    "tsplib": "NAME: t\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 0 3\n3 4 3\n",
    "tsplib matrix": "TYPE: ATSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    "EDGE_WEIGHT_SECTION\n99 3 5\n3 99 4\n5 4 99\nEOF\n",
    "csv": "From,To,Length,Oneway\n1,2,3,no\n2.0,3,4,false\n1,3,5,0\n",
    "gml": 'Creator "x"\ngraph [\n'
    + "".join(f'node [ id {node + 6} label "{node}" graphics [ x {node} y 2.5 ] ]\n' for node in (1, 2, 3))
    + "edge [ source 7 target 8 weight 3 ]\nedge [ source 8 target 9 weight 4e0 ]\n"
    "edge [ source 9 target 7 weight 5.0 ]\nedge [ source 7 target 9 weight 6 ]\n]\n",
    "gexf": """<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="undirected" mode="static">
<nodes><node id="1"/><node id="2" label="two"/><node id="3"/></nodes>
<edges><edge source="1" target="2" weight="3"/><edge source="2" target="3" weight="4.0"/>
<edge source="1" target="3" type="directed" weight="5"/><edge source="3" target="1" type="directed" weight="5"/></edges>
</graph></gexf>""",
    "waypoints": "Name,x (m),y (m),Deadline\n1,0,0,\n2,0,3,20\n3,4.0,3,\n",
    "edge-list": "# roads\n" + "".join(f"{u} {v} {time}\n" for u, v, time in _ROADS),
    "edge-list of networkx": "".join(f"{u} {v} {{'weight': {time}}}\n" for u, v, time in _ROADS),
    "matrix": ",1,2,3\n1,0,3,5\n2,3,0,4\n3,5,4.0,0\n",
    "matrix as a triangle": "1 2 3\n0\n3 0\n5 4 0\n",
}

LOGS = {
    "strategy": "time,dwell,node,agent\n0,0,1,x\n0.5,0.5,3,y\n3,0,2,x\n5.5,0,1,y\n8,1,3,x\n",
    "idleness-log": "Time;Robot;Node;Idleness;Interferences\n26.0;0;1;16.0;0\n30.0;0;2;15.5;0\n35.0;0;3;15.0;0\n",
    "idleness-log with no header": "26.0;0;1;16.0\n30.0;0;2;15.5\n35.0;0;3;15.0\n",
    "visit-log": "10.0\n1\nbot_0\n14.5\n2\nbot_0\n20.0\n3\nbot_0\n26.0\n1\nbot_0\n30.0\n2\nbot_0\n35.0\n3\nbot_0\n",
    "route": "4\n1\n2\n3\n1\n",
    "tour": "NAME : t\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n1\n3\n2\n-1\nEOF\n",
    "schedule": """{"format": 1, "period": "6", "handover": {"x": "y", "y": "x", "z": "z"}, "parked": {"z": "3"},
"departures": [{"time": "0", "dwell": "0", "node": "1", "agent": "x"},
{"time": "1", "dwell": "0", "node": "3", "agent": "y"}, {"time": "3", "dwell": "0", "node": "2", "agent": "x"}]}""",
}
