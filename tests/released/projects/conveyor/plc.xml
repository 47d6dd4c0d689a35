<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201" xmlns:xhtml="http://www.w3.org/1999/xhtml">
  <fileHeader companyName="scanrig" productName="Conveyor" productVersion="1" creationDateTime="2026-12-21T00:00:00"/>
  <contentHeader name="Conveyor">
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
      <pou name="Conveyor" pouType="program">
        <interface>
          <localVars>
            <variable name="Start" address="%IX0.0">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Stop" address="%IX0.1">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Barrier" address="%IX0.2">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Acknowledge" address="%IX0.3">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="NewBox" address="%IX0.4">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Belt" address="%QX0.0">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Jammed" address="%QX0.1">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="BoxFull" address="%QX0.2">
              <type>
                <BOOL/>
              </type>
            </variable>
          </localVars>
          <localVars>
            <variable name="JamTimer">
              <type>
                <derived name="TON"/>
              </type>
            </variable>
            <variable name="Parts">
              <type>
                <derived name="CTU"/>
              </type>
            </variable>
          </localVars>
        </interface>
        <body>
          <LD>
            <comment localId="1" width="700" height="30">
              <position x="20" y="10"/>
              <content>
                <xhtml:p>The belt seals itself in. It stops on the button, on a jam, and when the box is full.</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="2" width="10" height="40">
              <position x="20" y="60"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="3" width="30" height="20">
              <position x="100" y="70"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="2">
                  <position x="100" y="80"/>
                  <position x="30" y="80"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Start</variable>
            </contact>
            <contact localId="4" width="30" height="20">
              <position x="100" y="120"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="2">
                  <position x="100" y="130"/>
                  <position x="80" y="130"/>
                  <position x="80" y="80"/>
                  <position x="30" y="80"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Belt</variable>
            </contact>
            <contact localId="5" negated="true" width="30" height="20">
              <position x="240" y="70"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="3">
                  <position x="240" y="80"/>
                  <position x="130" y="80"/>
                </connection>
                <connection refLocalId="4">
                  <position x="240" y="80"/>
                  <position x="220" y="80"/>
                  <position x="220" y="130"/>
                  <position x="130" y="130"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Stop</variable>
            </contact>
            <contact localId="6" negated="true" width="30" height="20">
              <position x="380" y="70"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="5">
                  <position x="380" y="80"/>
                  <position x="270" y="80"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Jammed</variable>
            </contact>
            <contact localId="7" negated="true" width="30" height="20">
              <position x="520" y="70"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="6">
                  <position x="520" y="80"/>
                  <position x="410" y="80"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>BoxFull</variable>
            </contact>
            <coil localId="8" width="30" height="20">
              <position x="720" y="70"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="7">
                  <position x="720" y="80"/>
                  <position x="550" y="80"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Belt</variable>
            </coil>
            <rightPowerRail localId="9" width="10" height="40">
              <position x="800" y="60"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="8">
                  <position x="800" y="80"/>
                  <position x="750" y="80"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="10" width="700" height="30">
              <position x="20" y="170"/>
              <content>
                <xhtml:p>A part that blocks the light barrier for two seconds is a jam.</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="11" width="10" height="40">
              <position x="20" y="230"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="12" width="30" height="20">
              <position x="100" y="240"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="11">
                  <position x="100" y="250"/>
                  <position x="30" y="250"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Belt</variable>
            </contact>
            <contact localId="13" width="30" height="20">
              <position x="240" y="240"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="12">
                  <position x="240" y="250"/>
                  <position x="130" y="250"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Barrier</variable>
            </contact>
            <inVariable localId="14" width="100" height="30">
              <position x="340" y="275"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>T#2s</expression>
            </inVariable>
            <block localId="15" typeName="TON" instanceName="JamTimer" width="100" height="90">
              <position x="480" y="220"/>
              <inputVariables>
                <variable formalParameter="IN">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="13">
                      <position x="480" y="250"/>
                      <position x="270" y="250"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="PT">
                  <connectionPointIn>
                    <relPosition x="0" y="70"/>
                    <connection refLocalId="14">
                      <position x="480" y="290"/>
                      <position x="440" y="290"/>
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
            <coil localId="16" storage="set" width="30" height="20">
              <position x="720" y="240"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="15" formalParameter="Q">
                  <position x="720" y="250"/>
                  <position x="580" y="250"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Jammed</variable>
            </coil>
            <rightPowerRail localId="17" width="10" height="40">
              <position x="800" y="230"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="16">
                  <position x="800" y="250"/>
                  <position x="750" y="250"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <leftPowerRail localId="18" width="10" height="40">
              <position x="20" y="350"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="19" edge="rising" width="30" height="20">
              <position x="100" y="360"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="18">
                  <position x="100" y="370"/>
                  <position x="30" y="370"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Acknowledge</variable>
            </contact>
            <contact localId="20" negated="true" width="30" height="20">
              <position x="240" y="360"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="19">
                  <position x="240" y="370"/>
                  <position x="130" y="370"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Barrier</variable>
            </contact>
            <coil localId="21" storage="reset" width="30" height="20">
              <position x="720" y="360"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="20">
                  <position x="720" y="370"/>
                  <position x="270" y="370"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Jammed</variable>
            </coil>
            <rightPowerRail localId="22" width="10" height="40">
              <position x="800" y="350"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="21">
                  <position x="800" y="370"/>
                  <position x="750" y="370"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="23" width="700" height="30">
              <position x="20" y="420"/>
              <content>
                <xhtml:p>Six parts fill a box.</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="24" width="10" height="40">
              <position x="20" y="480"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="20"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="25" width="30" height="20">
              <position x="100" y="490"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="24">
                  <position x="100" y="500"/>
                  <position x="30" y="500"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Belt</variable>
            </contact>
            <contact localId="26" width="30" height="20">
              <position x="240" y="490"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="25">
                  <position x="240" y="500"/>
                  <position x="130" y="500"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Barrier</variable>
            </contact>
            <contact localId="27" width="30" height="20">
              <position x="240" y="530"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="24">
                  <position x="240" y="540"/>
                  <position x="220" y="540"/>
                  <position x="220" y="500"/>
                  <position x="30" y="500"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>NewBox</variable>
            </contact>
            <inVariable localId="28" width="100" height="30">
              <position x="340" y="565"/>
              <connectionPointOut>
                <relPosition x="100" y="15"/>
              </connectionPointOut>
              <expression>6</expression>
            </inVariable>
            <block localId="29" typeName="CTU" instanceName="Parts" width="100" height="130">
              <position x="480" y="470"/>
              <inputVariables>
                <variable formalParameter="CU">
                  <connectionPointIn>
                    <relPosition x="0" y="30"/>
                    <connection refLocalId="26">
                      <position x="480" y="500"/>
                      <position x="270" y="500"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="R">
                  <connectionPointIn>
                    <relPosition x="0" y="70"/>
                    <connection refLocalId="27">
                      <position x="480" y="540"/>
                      <position x="270" y="540"/>
                    </connection>
                  </connectionPointIn>
                </variable>
                <variable formalParameter="PV">
                  <connectionPointIn>
                    <relPosition x="0" y="110"/>
                    <connection refLocalId="28">
                      <position x="480" y="580"/>
                      <position x="440" y="580"/>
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
                <variable formalParameter="CV">
                  <connectionPointOut>
                    <relPosition x="100" y="70"/>
                  </connectionPointOut>
                </variable>
              </outputVariables>
            </block>
            <coil localId="30" width="30" height="20">
              <position x="720" y="490"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="29" formalParameter="Q">
                  <position x="720" y="500"/>
                  <position x="580" y="500"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>BoxFull</variable>
            </coil>
            <rightPowerRail localId="31" width="10" height="40">
              <position x="800" y="480"/>
              <connectionPointIn>
                <relPosition x="0" y="20"/>
                <connection refLocalId="30">
                  <position x="800" y="500"/>
                  <position x="750" y="500"/>
                </connection>
              </connectionPointIn>
            </rightPowerRail>
          </LD>
        </body>
      </pou>
    </pous>
  </types>
  <instances>
    <configurations>
      <configuration name="Config0">
        <resource name="Res0">
          <task name="Control" priority="0" interval="T#20ms">
            <pouInstance name="main" typeName="Conveyor"/>
          </task>
        </resource>
      </configuration>
    </configurations>
  </instances>
</project>
