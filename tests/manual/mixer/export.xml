<?xml version="1.0" encoding="utf-8"?>
<project xmlns="http://www.plcopen.org/xml/tc6_0200">
  <fileHeader companyName="" productName="CODESYS" productVersion="CODESYS V3.5" creationDateTime="2026-01-01T00:00:00" />
  <types>
    <dataTypes />
    <pous>
      <pou name="PLC_PRG" pouType="program">
        <interface>
          <localVars>
            <variable name="xStart"><type><BOOL /></type></variable>
            <variable name="xMotor"><type><BOOL /></type></variable>
            <variable name="fbMixing"><type><derived name="TP" /></type></variable>
          </localVars>
        </interface>
        <body>
          <ST><xhtml xmlns="http://www.w3.org/1999/xhtml">fbMixing(IN := xStart, PT := T#30S, Q =&gt; xMotor);</xhtml></ST>
        </body>
      </pou>
    </pous>
  </types>
</project>
