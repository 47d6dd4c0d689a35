<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0201" xmlns:xhtml="http://www.w3.org/1999/xhtml">
  <fileHeader companyName="scanrig" productName="Assembly cell" productVersion="1" creationDateTime="2026-12-25T00:00:00"/>
  <contentHeader name="Interlocks">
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
      <pou name="Interlocks" pouType="functionBlock">
        <interface>
          <inputVars>
            <variable name="Start">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Stop">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="GuardClosed">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="DriveReady">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="Alarm">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="PressBusy">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="PressIsUp">
              <type>
                <BOOL/>
              </type>
            </variable>
          </inputVars>
          <outputVars>
            <variable name="Auto">
              <type>
                <BOOL/>
              </type>
            </variable>
            <variable name="BeltRun">
              <type>
                <BOOL/>
              </type>
            </variable>
          </outputVars>
        </interface>
        <body>
          <LD>
            <comment localId="1" width="700" height="30">
              <position x="20" y="10"/>
              <content>
                <xhtml:p>A press of Start begins the work. A held button does not, so the cell never restarts by itself.</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="2" width="10" height="70">
              <position x="20" y="60"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="10"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="3" width="30" height="20" edge="rising">
              <position x="80" y="60"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="2"/>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Start</variable>
            </contact>
            <contact localId="4" width="30" height="20">
              <position x="80" y="110"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="2"/>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Auto</variable>
            </contact>
            <contact localId="5" width="30" height="20" negated="true">
              <position x="190" y="60"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="3"/>
                <connection refLocalId="4"/>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Stop</variable>
            </contact>
            <contact localId="6" width="30" height="20">
              <position x="300" y="60"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="5"/>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>GuardClosed</variable>
            </contact>
            <contact localId="7" width="30" height="20">
              <position x="410" y="60"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="6"/>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>DriveReady</variable>
            </contact>
            <contact localId="8" width="30" height="20" negated="true">
              <position x="520" y="60"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="7"/>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Alarm</variable>
            </contact>
            <coil localId="9" width="30" height="20">
              <position x="640" y="60"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="8"/>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Auto</variable>
            </coil>
            <rightPowerRail localId="10" width="10" height="20">
              <position x="720" y="60"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="9"/>
              </connectionPointIn>
            </rightPowerRail>
            <comment localId="11" width="700" height="30">
              <position x="20" y="160"/>
              <content>
                <xhtml:p>The belt runs only while the press is up and has nothing to do.</xhtml:p>
              </content>
            </comment>
            <leftPowerRail localId="12" width="10" height="20">
              <position x="20" y="210"/>
              <connectionPointOut formalParameter="">
                <relPosition x="10" y="10"/>
              </connectionPointOut>
            </leftPowerRail>
            <contact localId="13" width="30" height="20">
              <position x="80" y="210"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="12"/>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>Auto</variable>
            </contact>
            <contact localId="14" width="30" height="20" negated="true">
              <position x="190" y="210"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="13"/>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>PressBusy</variable>
            </contact>
            <contact localId="15" width="30" height="20">
              <position x="300" y="210"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="14"/>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>PressIsUp</variable>
            </contact>
            <coil localId="16" width="30" height="20">
              <position x="640" y="210"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="15"/>
              </connectionPointIn>
              <connectionPointOut>
                <relPosition x="30" y="10"/>
              </connectionPointOut>
              <variable>BeltRun</variable>
            </coil>
            <rightPowerRail localId="17" width="10" height="20">
              <position x="720" y="210"/>
              <connectionPointIn>
                <relPosition x="0" y="10"/>
                <connection refLocalId="16"/>
              </connectionPointIn>
            </rightPowerRail>
          </LD>
        </body>
      </pou>
    </pous>
  </types>
  <instances>
    <configurations/>
  </instances>
</project>
