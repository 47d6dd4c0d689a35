VAR_GLOBAL Go, BusUp, Valve : BOOL; END_VAR

PROGRAM Fill
  Valve := Both(Go, BusUp);
END_PROGRAM
