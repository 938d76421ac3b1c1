<graph xmlns="http://www.cs.rpi.edu/XGMML" directed="0">
 <node id="a" label="a"><att name="deadline" value="9"/></node>
 <node id="b" label="b"/>
 <edge id="e" source="a" target="b" weight="2"/>
</graph>
