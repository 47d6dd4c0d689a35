<?xml version="1.0" encoding="utf-8"?>
<Test_Case Name="stop and start" Duration="10">
  <PLC Name="Waterworks" IP_Address="127.0.0.1">
    <Output_Tag>
      <Tag Name="Level" Data_Type="REAL" Output_Value="12.7" Write_Delay_Timer="0" Description="The tank begins low"/>
      <Tag Name="Running" Data_Type="BOOL" Output_Value="1" Write_Delay_Timer="0" Description="The pump begins running"/>
      <Tag Name="ResetButton" Data_Type="BOOL" Output_Value="1" Write_Delay_Timer="1" Description="Clear old alarms"/>
      <Tag Name="Level" Data_Type="REAL" Output_Value="28.1" Write_Delay_Timer="2" Description="The tank is full"/>
      <Tag Name="Level" Data_Type="REAL" Output_Value="14.9" Write_Delay_Timer="3" Description="The tank is low again"/>
      <Tag Name="Running" Data_Type="BOOL" Output_Value="0" Event_Trigger="stop command" Write_Delay_Timer="0.3"
           Description="The starter opens"/>
      <Tag Name="Running" Data_Type="BOOL" Output_Value="1" Event_Trigger="start command" Write_Delay_Timer="0.3"
           Description="The starter closes"/>
    </Output_Tag>
    <Oracle_Tag>
      <Tag Name="Level" Data_Type="REAL" Deadband="0.1"/>
      <Tag Name="Running" Data_Type="BOOL"/>
    </Oracle_Tag>
    <Alarm_Tag>
      <Tag Name="start command" Alarm_Expression="StartCmd == 1" Log_Option="Event"/>
      <Tag Name="stop command" Alarm_Expression="StopCmd == 1" Log_Option="Event"/>
      <Tag Name="failed to start" Alarm_Expression="FailedToStart == 1" Log_Option="Alarm"/>
      <Tag Name="failed to stop" Alarm_Expression="FailedToStop == 1" Log_Option="Alarm"/>
      <Tag Name="other alarm" Alarm_Expression="StoppedUnasked || LevelInvalid || LevelOutOfRange" Log_Option="Alarm"/>
    </Alarm_Tag>
  </PLC>
</Test_Case>
