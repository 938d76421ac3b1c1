<net>
 <edge id=":a_0" function="internal"><lane id=":a_0_0" speed="5" length="1"/></edge>
 <edge id="ab" from="a" to="b" shape="0,40"><lane id="ab_0" speed="10" length="60"/></edge>
 <edge id="ba" from="b" to="a"><lane id="ba_0" speed="5" length="45"/></edge>
 <junction id="a" type="priority" x="0" y="0"/>
 <junction id="b" type="traffic_light" x="30" y="40"/>
 <junction id=":a_1" type="internal" x="0" y="0"/>
</net>
