<graph>
 <vertex id="a"/><vertex id="b"/>
 <edge emitter_id="a" collector_id="b" oriented="false" length="3"/>
</graph>
