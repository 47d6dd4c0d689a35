<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201" xmlns:xhtml="http://www.w3.org/1999/xhtml">
  <fileHeader companyName="scanrig" productName="Tank" productVersion="1" creationDateTime="2026-12-21T00:00:00"/>
  <contentHeader name="Tank">
    <coordinateInfo>
      <fbd>
        <scaling x="10" y="10"/>
      </fbd>
      <ld>
        <scaling x="10" y="10"/>
      </ld>
      <sfc>
        <scaling x="10" y="10"/>
      </sfc>
    </coordinateInfo>
  </contentHeader>
  <types>
    <dataTypes/>
    <pous>
      <pou name="Tank" pouType="program">
        <interface>
          <localVars>
            <variable name="Enable" address="%IX0.0">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Flow" address="%IX0.1">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="LevelRaw" address="%IW1">
              <type>
                <INT/>
              </type>
            </variable>
            <variable name="Pump" address="%QX0.0">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="DryRun" address="%QX0.1">
              <type>
                <BOOL/>
              </type>
            </variable>
          </localVars>
          <localVars>
            <variable name="Percent">
              <type>
                <REAL/>
              </type>
            </variable>
            <variable name="Full">
              <type>
                <derived name="HYSTERESIS"/>
              </type>
            </variable>
            <variable name="NoFlow">
              <type>
                <derived name="TON"/>
              </type>
            </variable>
            <variable name="Trip">
              <type>
                <derived name="RS"/>
              </type>
            </variable>
          </localVars>
        </interface>
        <body>
          <FBD>
            <comment localId="1" width="700" height="30">
              <position x="20" y="10"/>
              <content>
                <xhtml:p>The sensor gives 0 to 4000 for an empty to a full tank.</xhtml:p>
              </content>
            </comment>
            <inVariable localId="2" width="100" height="30">
              <position x="20" y="75"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>LevelRaw</expression>
            </inVariable>
            <block localId="3" typeName="INT_TO_REAL" width="100" height="50">
              <position x="180" y="60"/>
              <inputVariables>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="2">
                      <position x="180" y="90"/>
                      <position x="120" y="90"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <inVariable localId="4" width="100" height="30">
              <position x="330" y="115"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>40.0</expression>
            </inVariable>
            <block localId="5" typeName="DIV" width="100" height="90">
              <position x="480" y="60"/>
              <inputVariables>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="3" formalParameter="OUT">
                      <position x="480" y="90"/>
                      <position x="280" y="90"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="70"/>
                    <connection refLocalId="4">
                      <position x="480" y="130"/>
                      <position x="430" y="130"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="6" width="100" height="30">
              <position x="640" y="75"/>
              <connectionPointIn>
                <relPosition x="0" y="15"/>
                <connection refLocalId="5" formalParameter="OUT">
                  <position x="640" y="90"/>
                  <position x="580" y="90"/>
                </connection>
              </connectionPointIn>
              <expression>Percent</expression>
            </outVariable>
            <comment localId="7" width="700" height="30">
              <position x="20" y="180"/>
              <content>
                <xhtml:p>The pump starts below 40 % and stops above 80 %.</xhtml:p>
              </content>
            </comment>
            <inVariable localId="8" width="100" height="30">
              <position x="20" y="245"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>Percent</expression>
            </inVariable>
            <inVariable localId="9" width="100" height="30">
              <position x="20" y="285"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>60.0</expression>
            </inVariable>
            <inVariable localId="10" width="100" height="30">
              <position x="20" y="325"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>20.0</expression>
            </inVariable>
            <block localId="11" typeName="HYSTERESIS" instanceName="Full" width="100" height="130">
              <position x="180" y="230"/>
              <inputVariables>
                <variable formalParameter="XIN1">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="8">
                      <position x="180" y="260"/>
                      <position x="120" y="260"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="XIN2">
                  <connectionPointIn>
                    <relPosition x="0" y="70"/>
                    <connection refLocalId="9">
                      <position x="180" y="300"/>
                      <position x="120" y="300"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="EPS">
                  <connectionPointIn>
                    <relPosition x="0" y="110"/>
                    <connection refLocalId="10">
                      <position x="180" y="340"/>
                      <position x="120" y="340"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q">
                  <connectionPointOut>
                    <relPosition x="100" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <inVariable localId="12" width="100" height="30">
              <position x="330" y="285"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>Enable</expression>
            </inVariable>
            <inVariable localId="13" width="100" height="30">
              <position x="330" y="325"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>DryRun</expression>
            </inVariable>
            <block localId="14" typeName="AND" width="100" height="130">
              <position x="480" y="230"/>
              <inputVariables>
                <variable formalParameter="IN1" negated="true">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="11" formalParameter="Q">
                      <position x="480" y="260"/>
                      <position x="280" y="260"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2">
                  <connectionPointIn>
                    <relPosition x="0" y="70"/>
                    <connection refLocalId="12">
                      <position x="480" y="300"/>
                      <position x="430" y="300"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN3" negated="true">
                  <connectionPointIn>
                    <relPosition x="0" y="110"/>
                    <connection refLocalId="13">
                      <position x="480" y="340"/>
                      <position x="430" y="340"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="15" width="100" height="30">
              <position x="640" y="245"/>
              <connectionPointIn>
                <relPosition x="0" y="15"/>
                <connection refLocalId="14" formalParameter="OUT">
                  <position x="640" y="260"/>
                  <position x="580" y="260"/>
                </connection>
              </connectionPointIn>
              <expression>Pump</expression>
            </outVariable>
            <comment localId="16" width="700" height="30">
              <position x="20" y="390"/>
              <content>
                <xhtml:p>Five seconds of pumping without flow trip it until it is switched off.</xhtml:p>
              </content>
            </comment>
            <inVariable localId="17" width="100" height="30">
              <position x="20" y="455"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>Pump</expression>
            </inVariable>
            <inVariable localId="18" width="100" height="30">
              <position x="20" y="495"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>Flow</expression>
            </inVariable>
            <block localId="19" typeName="AND" width="100" height="90">
              <position x="180" y="440"/>
              <inputVariables>
                <variable formalParameter="IN1">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="17">
                      <position x="180" y="470"/>
                      <position x="120" y="470"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="IN2" negated="true">
                  <connectionPointIn>
                    <relPosition x="0" y="70"/>
                    <connection refLocalId="18">
                      <position x="180" y="510"/>
                      <position x="120" y="510"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="OUT">
                  <connectionPointOut>
                    <relPosition x="100" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <inVariable localId="20" width="100" height="30">
              <position x="320" y="495"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>T#5s</expression>
            </inVariable>
            <block localId="21" typeName="TON" instanceName="NoFlow" width="100" height="90">
              <position x="460" y="440"/>
              <inputVariables>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="19" formalParameter="OUT">
                      <position x="460" y="470"/>
                      <position x="280" y="470"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="PT">
                  <connectionPointIn>
                    <relPosition x="0" y="70"/>
                    <connection refLocalId="20">
                      <position x="460" y="510"/>
                      <position x="420" y="510"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q">
                  <connectionPointOut>
                    <relPosition x="100" y="30"/>
                  </connectionPointOut>
                </variable>
                <variable formalParameter="ET">
                  <connectionPointOut>
                    <relPosition x="100" y="70"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <inVariable localId="22" width="100" height="30">
              <position x="600" y="545"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>Enable</expression>
            </inVariable>
            <block localId="23" typeName="RS" instanceName="Trip" width="100" height="90">
              <position x="740" y="440"/>
              <inputVariables>
                <variable formalParameter="S">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="21" formalParameter="Q">
                      <position x="740" y="470"/>
                      <position x="560" y="470"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="R1" negated="true">
                  <connectionPointIn>
                    <relPosition x="0" y="70"/>
                    <connection refLocalId="22">
                      <position x="740" y="510"/>
                      <position x="720" y="510"/>
                      <position x="720" y="560"/>
                      <position x="700" y="560"/>
                    </connection>
                  </connectionPointIn>
                </variable>
              </inputVariables>
              <inOutVariables/>
              <outputVariables>
                <variable formalParameter="Q1">
                  <connectionPointOut>
                    <relPosition x="100" y="30"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <outVariable localId="24" width="100" height="30">
              <position x="880" y="455"/>
              <connectionPointIn>
                <relPosition x="0" y="15"/>
                <connection refLocalId="23" formalParameter="Q1">
                  <position x="880" y="470"/>
                  <position x="840" y="470"/>
                </connection>
              </connectionPointIn>
              <expression>DryRun</expression>
            </outVariable>
          </FBD>
        </body>
      </pou>
    </pous>
  </types>
  <instances>
    <configurations>
      <configuration name="Config0">
        <resource name="Res0">
          <task name="Control" priority="0" interval="T#100ms">
            <pouInstance name="main" typeName="Tank"/>
          </task>
        </resource>
      </configuration>
    </configurations>
  </instances>
</project>
