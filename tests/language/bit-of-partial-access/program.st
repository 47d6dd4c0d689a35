PROGRAM Main
VAR
  status : WORD := 16#0400;
  alarm, other : BOOL;
  wide : LWORD;
END_VAR
  alarm := status.%B1.2;
  other := status.%B0.2;
  wide.%D1.%W1.%B0.3 := TRUE;
  wide.%W0.15 := TRUE;
END_PROGRAM
