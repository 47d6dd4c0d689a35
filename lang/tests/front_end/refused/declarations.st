TYPE
  Ring : STRUCT next : Link; END_STRUCT;
  Link : ARRAY[1..2] OF Ring;
  Empty : ARRAY[3..1] OF INT;
  Point : STRUCT x : INT; x : INT; END_STRUCT;
END_TYPE

PROGRAM Declared
  VAR CONSTANT A : INT := B; B : INT := A; END_VAR
  VAR
    n : INTT;
    size : INT := 3;
    row : ARRAY[1..size] OF INT;
    few : ARRAY[1..2] OF INT := [1, 2, 3];
    p : Point := (y := 1);
    valve : VendorValve;
    edge : BOOL R_EDGE;
  END_VAR
  VAR_EXTERNAL speed : REAL; sped : INT; END_VAR
  n := valve.open + row[1];
END_PROGRAM

CONFIGURATION Plant
  VAR_GLOBAL speed : INT; END_VAR
  RESOURCE Cpu ON PLC
    TASK Fast(INTERVAL := 10, PRIO := 1);
    TASK Alarm(SINGLE := speed);
    PROGRAM main WITH Fsat : Declared;
    PROGRAM other WITH Fast : Missing;
  END_RESOURCE
  VAR_CONFIG Cpu.main.size AT %IW0 : INT; END_VAR
END_CONFIGURATION
