FUNCTION_BLOCK Sensor
  VAR_OUTPUT Level : INT; END_VAR
  {{
  if (ready) { sensor_loop(&vars); }
  }}
END_FUNCTION_BLOCK

PROGRAM main
  VAR probe : Sensor; send : MQTT_SEND; END_VAR
  probe();
  send(SEND := probe.Level > 3, TOPIC := 'level');
END_PROGRAM
(*DBG:    return (void *)&level;*)
(*FILE:c_blocks.h void sensor_loop(VARS *); *)
