<export>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="w" for="edge" attr.name="length" attr.type="string"/>
<graph edgedefault="undirected">
<node id="a"></node><node id="b"/>
<edge source="a" target="b"><data key="w">2.5</data></edge>
</graph>
</graphml>
</export>
