<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201">
  <fileHeader companyName="scanrig" productName="reactor-trip" productVersion="1" creationDateTime="2026-01-01T00:00:00"/>
  <contentHeader name="reactor-trip">
    <coordinateInfo><fbd><scaling x="10" y="10"/></fbd><ld><scaling x="10" y="10"/></ld><sfc><scaling x="10" y="10"/></sfc></coordinateInfo>
  </contentHeader>
  <types>
    <dataTypes/>
    <pous>
      <pou name="Bistable" pouType="program">
        <interface>
          <inputVars>
            <variable name="Pressure"><type><INT/></type></variable>
            <variable name="Valid"><type><BOOL/></type></variable>
            <variable name="ChannelError"><type><BOOL/></type></variable>
            <variable name="ModuleError"><type><BOOL/></type></variable>
            <variable name="Bypass"><type><BOOL/></type></variable>
          </inputVars>
          <outputVars>
            <variable name="Tripped"><type><BOOL/></type></variable>
            <variable name="OpenBreaker"><type><BOOL/></type></variable>
          </outputVars>
          <localVars>
            <variable name="TooHigh"><type><BOOL/></type></variable>
            <variable name="Confirm"><type><derived name="TON"/></type></variable>
            <variable name="Hold"><type><derived name="TOF"/></type></variable>
          </localVars>
          <localVars constant="true">
            <variable name="SETPOINT"><type><INT/></type><initialValue><simpleValue value="160"/></initialValue></variable>
            <variable name="RESET_POINT"><type><INT/></type><initialValue><simpleValue value="155"/></initialValue></variable>
          </localVars>
        </interface>
        <body>
          <FBD>
            <inVariable localId="1" width="110" height="20"><position x="20" y="90"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>Tripped</expression>
            </inVariable>
            <inVariable localId="2" width="110" height="20"><position x="20" y="120"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>SETPOINT</expression>
            </inVariable>
            <inVariable localId="3" width="110" height="20"><position x="20" y="150"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>RESET_POINT</expression>
            </inVariable>
            <block localId="4" typeName="SEL" width="70" height="110"><position x="170" y="70"/>
              <inputVariables>
                <variable formalParameter="G"><connectionPointIn><relPosition x="0" y="30"/><connection refLocalId="1"><position x="170" y="100"/><position x="130" y="100"/></connection></connectionPointIn></variable>
                <variable formalParameter="IN0"><connectionPointIn><relPosition x="0" y="60"/><connection refLocalId="2"><position x="170" y="130"/><position x="130" y="130"/></connection></connectionPointIn></variable>
                <variable formalParameter="IN1"><connectionPointIn><relPosition x="0" y="90"/><connection refLocalId="3"><position x="170" y="160"/><position x="130" y="160"/></connection></connectionPointIn></variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT"><connectionPointOut><relPosition x="70" y="30"/></connectionPointOut></variable>
              </outputVariables>
            </block>
            <inVariable localId="5" width="110" height="20"><position x="20" y="40"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>Pressure</expression>
            </inVariable>
            <block localId="6" typeName="GE" width="70" height="80"><position x="290" y="20"/>
              <inputVariables>
                <variable formalParameter="IN1"><connectionPointIn><relPosition x="0" y="30"/><connection refLocalId="5"><position x="290" y="50"/><position x="130" y="50"/></connection></connectionPointIn></variable>
                <variable formalParameter="IN2"><connectionPointIn><relPosition x="0" y="60"/><connection refLocalId="4" formalParameter="OUT"><position x="290" y="80"/><position x="260" y="80"/><position x="260" y="100"/><position x="240" y="100"/></connection></connectionPointIn></variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT"><connectionPointOut><relPosition x="70" y="30"/></connectionPointOut></variable>
              </outputVariables>
            </block>
            <inVariable localId="7" width="110" height="20"><position x="270" y="140"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>T#500ms</expression>
            </inVariable>
            <block localId="8" typeName="TON" instanceName="Confirm" width="70" height="80"><position x="420" y="20"/>
              <inputVariables>
                <variable formalParameter="IN"><connectionPointIn><relPosition x="0" y="30"/><connection refLocalId="6" formalParameter="OUT"><position x="420" y="50"/><position x="360" y="50"/></connection></connectionPointIn></variable>
                <variable formalParameter="PT"><connectionPointIn><relPosition x="0" y="60"/><connection refLocalId="7"><position x="420" y="80"/><position x="400" y="80"/><position x="400" y="150"/><position x="380" y="150"/></connection></connectionPointIn></variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q"><connectionPointOut><relPosition x="70" y="30"/></connectionPointOut></variable>
                <variable formalParameter="ET"><connectionPointOut><relPosition x="70" y="60"/></connectionPointOut></variable>
              </outputVariables>
            </block>
            <outVariable localId="9" width="110" height="20"><position x="540" y="40"/>
              <connectionPointIn><relPosition x="0" y="10"/><connection refLocalId="8" formalParameter="Q"><position x="540" y="50"/><position x="490" y="50"/></connection></connectionPointIn>
              <expression>TooHigh</expression>
            </outVariable>
            <inVariable localId="10" width="110" height="20"><position x="20" y="250"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>ChannelError</expression>
            </inVariable>
            <inVariable localId="11" width="110" height="20"><position x="20" y="280"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>ModuleError</expression>
            </inVariable>
            <inVariable localId="12" width="110" height="20"><position x="20" y="310"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>Valid</expression>
            </inVariable>
            <block localId="13" typeName="OR" width="70" height="110"><position x="170" y="230"/>
              <inputVariables>
                <variable formalParameter="IN1"><connectionPointIn><relPosition x="0" y="30"/><connection refLocalId="10"><position x="170" y="260"/><position x="130" y="260"/></connection></connectionPointIn></variable>
                <variable formalParameter="IN2"><connectionPointIn><relPosition x="0" y="60"/><connection refLocalId="11"><position x="170" y="290"/><position x="130" y="290"/></connection></connectionPointIn></variable>
                <variable formalParameter="IN3" negated="true"><connectionPointIn><relPosition x="0" y="90"/><connection refLocalId="12"><position x="170" y="320"/><position x="130" y="320"/></connection></connectionPointIn></variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT"><connectionPointOut><relPosition x="70" y="30"/></connectionPointOut></variable>
              </outputVariables>
            </block>
            <inVariable localId="14" width="110" height="20"><position x="150" y="370"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>TooHigh</expression>
            </inVariable>
            <inVariable localId="15" width="110" height="20"><position x="150" y="400"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>TRUE</expression>
            </inVariable>
            <block localId="16" typeName="SEL" width="70" height="110"><position x="310" y="230"/>
              <inputVariables>
                <variable formalParameter="G"><connectionPointIn><relPosition x="0" y="30"/><connection refLocalId="13" formalParameter="OUT"><position x="310" y="260"/><position x="240" y="260"/></connection></connectionPointIn></variable>
                <variable formalParameter="IN0"><connectionPointIn><relPosition x="0" y="60"/><connection refLocalId="14"><position x="310" y="290"/><position x="280" y="290"/><position x="280" y="380"/><position x="260" y="380"/></connection></connectionPointIn></variable>
                <variable formalParameter="IN1"><connectionPointIn><relPosition x="0" y="90"/><connection refLocalId="15"><position x="310" y="320"/><position x="280" y="320"/><position x="280" y="410"/><position x="260" y="410"/></connection></connectionPointIn></variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT"><connectionPointOut><relPosition x="70" y="30"/></connectionPointOut></variable>
              </outputVariables>
            </block>
            <inVariable localId="17" width="110" height="20"><position x="290" y="370"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>T#2s</expression>
            </inVariable>
            <block localId="18" typeName="TOF" instanceName="Hold" width="70" height="80"><position x="440" y="230"/>
              <inputVariables>
                <variable formalParameter="IN"><connectionPointIn><relPosition x="0" y="30"/><connection refLocalId="16" formalParameter="OUT"><position x="440" y="260"/><position x="380" y="260"/></connection></connectionPointIn></variable>
                <variable formalParameter="PT"><connectionPointIn><relPosition x="0" y="60"/><connection refLocalId="17"><position x="440" y="290"/><position x="420" y="290"/><position x="420" y="380"/><position x="400" y="380"/></connection></connectionPointIn></variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q"><connectionPointOut><relPosition x="70" y="30"/></connectionPointOut></variable>
                <variable formalParameter="ET"><connectionPointOut><relPosition x="70" y="60"/></connectionPointOut></variable>
              </outputVariables>
            </block>
            <outVariable localId="19" width="110" height="20"><position x="560" y="250"/>
              <connectionPointIn><relPosition x="0" y="10"/><connection refLocalId="18" formalParameter="Q"><position x="560" y="260"/><position x="510" y="260"/></connection></connectionPointIn>
              <expression>Tripped</expression>
            </outVariable>
            <inVariable localId="20" width="110" height="20"><position x="20" y="480"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>Bypass</expression>
            </inVariable>
            <inVariable localId="21" width="110" height="20"><position x="20" y="510"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>Tripped</expression>
            </inVariable>
            <inVariable localId="22" width="110" height="20"><position x="20" y="540"/>
              <connectionPointOut><relPosition x="110" y="10"/></connectionPointOut><expression>FALSE</expression>
            </inVariable>
            <block localId="23" typeName="SEL" width="70" height="110"><position x="170" y="460"/>
              <inputVariables>
                <variable formalParameter="G"><connectionPointIn><relPosition x="0" y="30"/><connection refLocalId="20"><position x="170" y="490"/><position x="130" y="490"/></connection></connectionPointIn></variable>
                <variable formalParameter="IN0"><connectionPointIn><relPosition x="0" y="60"/><connection refLocalId="21"><position x="170" y="520"/><position x="130" y="520"/></connection></connectionPointIn></variable>
                <variable formalParameter="IN1"><connectionPointIn><relPosition x="0" y="90"/><connection refLocalId="22"><position x="170" y="550"/><position x="130" y="550"/></connection></connectionPointIn></variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT"><connectionPointOut><relPosition x="70" y="30"/></connectionPointOut></variable>
              </outputVariables>
            </block>
            <outVariable localId="24" width="110" height="20"><position x="290" y="480"/>
              <connectionPointIn><relPosition x="0" y="10"/><connection refLocalId="23" formalParameter="OUT"><position x="290" y="490"/><position x="240" y="490"/></connection></connectionPointIn>
              <expression>OpenBreaker</expression>
            </outVariable>
          </FBD>
        </body>
      </pou>
    </pous>
  </types>
  <instances><configurations/></instances>
</project>
