<graph>
 <vertex id="a"/><vertex id="b"/>
 <edge emitter="a" collector="b" oriented="false" length="3"/>
</graph>
