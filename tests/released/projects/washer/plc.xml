<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201" xmlns:xhtml="http://www.w3.org/1999/xhtml">
  <fileHeader companyName="scanrig" productName="Washer" productVersion="1" creationDateTime="2026-12-21T00:00:00"/>
  <contentHeader name="Washer">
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
      <pou name="Washer" pouType="program">
        <interface>
          <localVars>
            <variable name="Start" address="%IX0.0">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Cancel" address="%IX0.1">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="DoorClosed" address="%IX0.2">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Full" address="%IX0.3">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Empty" address="%IX0.4">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Inlet" address="%QX0.0">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Soap" address="%QX0.1">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Drum" address="%QX0.2">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Heater" address="%QX0.3">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Drain" address="%QX0.4">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="DoorLock" address="%QX0.5">
              <type>
                <BOOL/>
              </type>
            </variable>
          </localVars>
          <localVars>
            <variable name="Loads">
              <type>
                <INT/>
              </type>
            </variable>
          </localVars>
        </interface>
        <body>
          <SFC>
            <step localId="1" name="Idle" initialStep="true" width="100" height="40">
              <position x="50" y="20"/>
              <connectionPointOut formalParameter="">
                <relPosition x="50" y="40"/>
              </connectionPointOut>
            </step>
            <transition localId="2" width="20" height="2">
              <position x="90" y="90"/>
              <connectionPointIn>
                <relPosition x="10" y="0"/>
                <connection refLocalId="1">
                  <position x="100" y="90"/>
                  <position x="100" y="60"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="10" y="2"/>
              </connectionPointOut>
              <condition>
                <inline name="">
                  <ST>
                    <xhtml:p>Start AND DoorClosed</xhtml:p>
                  </ST>
                </inline>
              </condition>
            </transition>
            <simultaneousDivergence localId="3" width="400" height="3">
              <position x="100" y="120"/>
              <connectionPointIn>
                <relPosition x="0" y="0"/>
                <connection refLocalId="2">
                  <position x="100" y="120"/>
                  <position x="100" y="92"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut formalParameter="">
                <relPosition x="0" y="3"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="400" y="3"/>
              </connectionPointOut>
            </simultaneousDivergence>
            <step localId="4" name="Filling" initialStep="false" width="100" height="40">
              <position x="50" y="150"/>
              <connectionPointIn>
                <relPosition x="50" y="0"/>
                <connection refLocalId="3">
                  <position x="100" y="150"/>
                  <position x="100" y="123"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut formalParameter="">
                <relPosition x="50" y="40"/>
              </connectionPointOut>
              <connectionPointOutAction formalParameter="">
                <relPosition x="100" y="20"/>
              </connectionPointOutAction>
            </step>
            <actionBlock localId="5" width="220" height="60">
              <position x="180" y="155"/>
              <connectionPointIn>
                <relPosition x="0" y="15"/>
                <connection refLocalId="4">
                  <position x="180" y="170"/>
                  <position x="150" y="170"/>
                </connection>
              </connectionPointIn>
              <action localId="0" qualifier="N">
                <relPosition x="0" y="0"/>
                <reference name="Inlet"/>
              </action>
              <action localId="0" qualifier="S">
                <relPosition x="0" y="0"/>
                <reference name="DoorLock"/>
              </action>
            </actionBlock>
            <transition localId="6" width="20" height="2">
              <position x="90" y="250"/>
              <connectionPointIn>
                <relPosition x="10" y="0"/>
                <connection refLocalId="4">
                  <position x="100" y="250"/>
                  <position x="100" y="190"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="10" y="2"/>
              </connectionPointOut>
              <condition>
                <inline name="">
                  <ST>
                    <xhtml:p>Full</xhtml:p>
                  </ST>
                </inline>
              </condition>
            </transition>
            <step localId="7" name="Filled" initialStep="false" width="100" height="40">
              <position x="50" y="290"/>
              <connectionPointIn>
                <relPosition x="50" y="0"/>
                <connection refLocalId="6">
                  <position x="100" y="290"/>
                  <position x="100" y="252"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut formalParameter="">
                <relPosition x="50" y="40"/>
              </connectionPointOut>
            </step>
            <step localId="8" name="Dosing" initialStep="false" width="100" height="40">
              <position x="450" y="150"/>
              <connectionPointIn>
                <relPosition x="50" y="0"/>
                <connection refLocalId="3">
                  <position x="500" y="150"/>
                  <position x="500" y="123"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut formalParameter="">
                <relPosition x="50" y="40"/>
              </connectionPointOut>
              <connectionPointOutAction formalParameter="">
                <relPosition x="100" y="20"/>
              </connectionPointOutAction>
            </step>
            <actionBlock localId="9" width="220" height="30">
              <position x="580" y="155"/>
              <connectionPointIn>
                <relPosition x="0" y="15"/>
                <connection refLocalId="8">
                  <position x="580" y="170"/>
                  <position x="550" y="170"/>
                </connection>
              </connectionPointIn>
              <action localId="0" qualifier="L" duration="T#3s">
                <relPosition x="0" y="0"/>
                <reference name="Soap"/>
              </action>
            </actionBlock>
            <transition localId="10" width="20" height="2">
              <position x="490" y="250"/>
              <connectionPointIn>
                <relPosition x="10" y="0"/>
                <connection refLocalId="8">
                  <position x="500" y="250"/>
                  <position x="500" y="190"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="10" y="2"/>
              </connectionPointOut>
              <condition>
                <inline name="">
                  <ST>
                    <xhtml:p>Dosing.T &gt;= T#3s</xhtml:p>
                  </ST>
                </inline>
              </condition>
            </transition>
            <step localId="11" name="Dosed" initialStep="false" width="100" height="40">
              <position x="450" y="290"/>
              <connectionPointIn>
                <relPosition x="50" y="0"/>
                <connection refLocalId="10">
                  <position x="500" y="290"/>
                  <position x="500" y="252"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut formalParameter="">
                <relPosition x="50" y="40"/>
              </connectionPointOut>
            </step>
            <simultaneousConvergence localId="12" width="400" height="3">
              <position x="100" y="360"/>
              <connectionPointIn>
                <relPosition x="0" y="0"/>
                <connection refLocalId="7">
                  <position x="100" y="360"/>
                  <position x="100" y="330"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="400" y="0"/>
                <connection refLocalId="11">
                  <position x="500" y="360"/>
                  <position x="500" y="330"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="0" y="3"/>
              </connectionPointOut>
            </simultaneousConvergence>
            <transition localId="13" width="20" height="2">
              <position x="90" y="390"/>
              <connectionPointIn>
                <relPosition x="10" y="0"/>
                <connection refLocalId="12">
                  <position x="100" y="390"/>
                  <position x="100" y="363"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="10" y="2"/>
              </connectionPointOut>
              <condition>
                <inline name="">
                  <ST>
                    <xhtml:p>TRUE</xhtml:p>
                  </ST>
                </inline>
              </condition>
            </transition>
            <step localId="14" name="Washing" initialStep="false" width="100" height="40">
              <position x="50" y="430"/>
              <connectionPointIn>
                <relPosition x="50" y="0"/>
                <connection refLocalId="13">
                  <position x="100" y="430"/>
                  <position x="100" y="392"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut formalParameter="">
                <relPosition x="50" y="40"/>
              </connectionPointOut>
              <connectionPointOutAction formalParameter="">
                <relPosition x="100" y="20"/>
              </connectionPointOutAction>
            </step>
            <actionBlock localId="15" width="220" height="60">
              <position x="180" y="435"/>
              <connectionPointIn>
                <relPosition x="0" y="15"/>
                <connection refLocalId="14">
                  <position x="180" y="450"/>
                  <position x="150" y="450"/>
                </connection>
              </connectionPointIn>
              <action localId="0" qualifier="N">
                <relPosition x="0" y="0"/>
                <reference name="Drum"/>
              </action>
              <action localId="0" qualifier="D" duration="T#10s">
                <relPosition x="0" y="0"/>
                <reference name="Heater"/>
              </action>
            </actionBlock>
            <selectionDivergence localId="16" width="400" height="3">
              <position x="100" y="510"/>
              <connectionPointIn>
                <relPosition x="0" y="0"/>
                <connection refLocalId="14">
                  <position x="100" y="510"/>
                  <position x="100" y="470"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut formalParameter="">
                <relPosition x="0" y="3"/>
              </connectionPointOut>
              <connectionPointOut formalParameter="">
                <relPosition x="400" y="3"/>
              </connectionPointOut>
            </selectionDivergence>
            <transition localId="17" width="20" height="2">
              <position x="90" y="540"/>
              <connectionPointIn>
                <relPosition x="10" y="0"/>
                <connection refLocalId="16">
                  <position x="100" y="540"/>
                  <position x="100" y="513"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="10" y="2"/>
              </connectionPointOut>
              <condition>
                <inline name="">
                  <ST>
                    <xhtml:p>Washing.T &gt;= T#20m AND NOT Cancel</xhtml:p>
                  </ST>
                </inline>
              </condition>
            </transition>
            <transition localId="18" width="20" height="2">
              <position x="490" y="540"/>
              <connectionPointIn>
                <relPosition x="10" y="0"/>
                <connection refLocalId="16">
                  <position x="500" y="540"/>
                  <position x="500" y="513"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="10" y="2"/>
              </connectionPointOut>
              <condition>
                <inline name="">
                  <ST>
                    <xhtml:p>Cancel</xhtml:p>
                  </ST>
                </inline>
              </condition>
            </transition>
            <step localId="19" name="Counting" initialStep="false" width="100" height="40">
              <position x="50" y="580"/>
              <connectionPointIn>
                <relPosition x="50" y="0"/>
                <connection refLocalId="17">
                  <position x="100" y="580"/>
                  <position x="100" y="542"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut formalParameter="">
                <relPosition x="50" y="40"/>
              </connectionPointOut>
              <connectionPointOutAction formalParameter="">
                <relPosition x="100" y="20"/>
              </connectionPointOutAction>
            </step>
            <actionBlock localId="20" width="220" height="30">
              <position x="180" y="585"/>
              <connectionPointIn>
                <relPosition x="0" y="15"/>
                <connection refLocalId="19">
                  <position x="180" y="600"/>
                  <position x="150" y="600"/>
                </connection>
              </connectionPointIn>
              <action localId="0" qualifier="P">
                <relPosition x="0" y="0"/>
                <inline>
                  <ST>
                    <xhtml:p>Loads := Loads + 1;</xhtml:p>
                  </ST>
                </inline>
              </action>
            </actionBlock>
            <transition localId="21" width="20" height="2">
              <position x="90" y="650"/>
              <connectionPointIn>
                <relPosition x="10" y="0"/>
                <connection refLocalId="19">
                  <position x="100" y="650"/>
                  <position x="100" y="620"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="10" y="2"/>
              </connectionPointOut>
              <condition>
                <inline name="">
                  <ST>
                    <xhtml:p>TRUE</xhtml:p>
                  </ST>
                </inline>
              </condition>
            </transition>
            <selectionConvergence localId="22" width="400" height="3">
              <position x="100" y="690"/>
              <connectionPointIn>
                <relPosition x="0" y="0"/>
                <connection refLocalId="21">
                  <position x="100" y="690"/>
                  <position x="100" y="652"/>
                </connection>
              </connectionPointIn>
              <connectionPointIn>
                <relPosition x="400" y="0"/>
                <connection refLocalId="18">
                  <position x="500" y="690"/>
                  <position x="500" y="542"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="0" y="3"/>
              </connectionPointOut>
            </selectionConvergence>
            <step localId="23" name="Draining" initialStep="false" width="100" height="40">
              <position x="50" y="720"/>
              <connectionPointIn>
                <relPosition x="50" y="0"/>
                <connection refLocalId="22">
                  <position x="100" y="720"/>
                  <position x="100" y="693"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut formalParameter="">
                <relPosition x="50" y="40"/>
              </connectionPointOut>
              <connectionPointOutAction formalParameter="">
                <relPosition x="100" y="20"/>
              </connectionPointOutAction>
            </step>
            <actionBlock localId="24" width="220" height="30">
              <position x="180" y="725"/>
              <connectionPointIn>
                <relPosition x="0" y="15"/>
                <connection refLocalId="23">
                  <position x="180" y="740"/>
                  <position x="150" y="740"/>
                </connection>
              </connectionPointIn>
              <action localId="0" qualifier="N">
                <relPosition x="0" y="0"/>
                <reference name="Drain"/>
              </action>
            </actionBlock>
            <transition localId="25" width="20" height="2">
              <position x="90" y="790"/>
              <connectionPointIn>
                <relPosition x="10" y="0"/>
                <connection refLocalId="23">
                  <position x="100" y="790"/>
                  <position x="100" y="760"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="10" y="2"/>
              </connectionPointOut>
              <condition>
                <inline name="">
                  <ST>
                    <xhtml:p>Empty</xhtml:p>
                  </ST>
                </inline>
              </condition>
            </transition>
            <step localId="26" name="Unlocking" initialStep="false" width="100" height="40">
              <position x="50" y="830"/>
              <connectionPointIn>
                <relPosition x="50" y="0"/>
                <connection refLocalId="25">
                  <position x="100" y="830"/>
                  <position x="100" y="792"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut formalParameter="">
                <relPosition x="50" y="40"/>
              </connectionPointOut>
              <connectionPointOutAction formalParameter="">
                <relPosition x="100" y="20"/>
              </connectionPointOutAction>
            </step>
            <actionBlock localId="27" width="220" height="30">
              <position x="180" y="835"/>
              <connectionPointIn>
                <relPosition x="0" y="15"/>
                <connection refLocalId="26">
                  <position x="180" y="850"/>
                  <position x="150" y="850"/>
                </connection>
              </connectionPointIn>
              <action localId="0" qualifier="R">
                <relPosition x="0" y="0"/>
                <reference name="DoorLock"/>
              </action>
            </actionBlock>
            <transition localId="28" width="20" height="2">
              <position x="90" y="900"/>
              <connectionPointIn>
                <relPosition x="10" y="0"/>
                <connection refLocalId="26">
                  <position x="100" y="900"/>
                  <position x="100" y="870"/>
                </connection>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="10" y="2"/>
              </connectionPointOut>
              <condition>
                <inline name="">
                  <ST>
                    <xhtml:p>NOT Start</xhtml:p>
                  </ST>
                </inline>
              </condition>
            </transition>
            <jumpStep localId="29" targetName="Idle" width="12" height="13">
              <position x="94" y="930"/>
              <connectionPointIn>
                <relPosition x="6" y="0"/>
                <connection refLocalId="28">
                  <position x="100" y="930"/>
                  <position x="100" y="902"/>
                </connection>
              </connectionPointIn>
            </jumpStep>
          </SFC>
        </body>
      </pou>
    </pous>
  </types>
  <instances>
    <configurations>
      <configuration name="Config0">
        <resource name="Res0">
          <task name="Control" priority="0" interval="T#100ms">
            <pouInstance name="main" typeName="Washer"/>
          </task>
        </resource>
      </configuration>
    </configurations>
  </instances>
</project>
