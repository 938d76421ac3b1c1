<graph label="pair">
 <node id="a" label="a" visibility="true" idleness="0.0" fuel="false"/>
 <node id="b" label="b"/>
 <edge id="e" source="a" target="b" directed="false" length="2.5"/>
</graph>
