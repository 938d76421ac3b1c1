<graph label="pair">
 <node priority="0" id="a" label="a"/>
 <node priority="0" id="b" label="b"/>
 <edge id="e" source="a" target="b" directed="false" length="2.5"/>
</graph>
