<graph xmlns="http://www.cs.rpi.edu/XGMML" directed="1">
 <node id="a" label="a"/>
 <node id="b" label="b"/>
 <edge id="e" source="a" target="b" weight="2"/>
 <edge source="b" target="a" weight="3"/>
</graph>
