<experiment>
<graph label="pair">
 <node id="a" label="a"/>
 <node id="b" label="b"/>
 <edge id="e" source="a" target="b" directed="false" length="2.5"/>
</graph>
</experiment>
