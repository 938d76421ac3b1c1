<graph label="pair" directed="true">
 <node id="a" label="a"/>
 <node id="b" label="b"/>
 <edge id="e" source="a" target="b" directed="true" length="2"/>
 <edge id="f" source="b" target="a" directed="true" length="3"/>
</graph>
