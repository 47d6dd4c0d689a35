<project xmlns="http://www.plcopen.org/xml/tc6_0201"><types><pous>
<pou name="Rungs" pouType="program">
<interface><localVars>
<variable name="start"><type><BOOL/></type></variable>
<variable name="count"><type><INT/></type></variable>
<variable name="timer"><type><derived name="TON"/></type></variable>
</localVars></interface>
<body><LD>
<leftPowerRail localId="1"><position x="0" y="0"/></leftPowerRail>
<contact localId="2" edge="rising"><position x="40" y="0"/><connectionPointIn><connection refLocalId="1"/></connectionPointIn><variable>strat</variable></contact>
<block localId="3" typeName="TON" instanceName="timer"><position x="120" y="0"/>
<inputVariables>
<variable formalParameter="IN"><connectionPointIn><connection refLocalId="2"/></connectionPointIn></variable>
<variable formalParameter="PT"><connectionPointIn><connection refLocalId="4"/></connectionPointIn></variable>
</inputVariables>
<outputVariables><variable formalParameter="Q"/></outputVariables>
</block>
<inVariable localId="4"><position x="40" y="40"/><expression>count</expression></inVariable>
<coil localId="5" storage="set"><position x="240" y="0"/><connectionPointIn><connection refLocalId="1"/></connectionPointIn><variable>count</variable></coil>
<jump localId="6" label="done"><position x="240" y="80"/><connectionPointIn><connection refLocalId="1"/></connectionPointIn></jump>
</LD></body>
</pou>
<pou name="Steps" pouType="program">
<body><SFC>
<step localId="1" name="Idle" initialStep="true"><position x="0" y="0"/></step>
<actionBlock localId="2"><position x="80" y="0"/><connectionPointIn><connection refLocalId="1"/></connectionPointIn>
<action qualifier="N"><inline><ST><![CDATA[lamp := TRUE;]]></ST></inline></action>
</actionBlock>
<transition localId="3"><position x="0" y="40"/><connectionPointIn><connection refLocalId="1"/></connectionPointIn>
<condition><inline name=""><ST>Idle.T &gt; 5</ST></inline></condition>
</transition>
<jumpStep localId="4" targetName="Idle"><position x="0" y="80"/><connectionPointIn><connection refLocalId="3"/></connectionPointIn></jumpStep>
</SFC></body>
</pou>
</pous></types></project>
