(* A staircase light: it stays on for 30 seconds after the button is released. *)
PROGRAM Main
  VAR
    Button AT %IX0.0 : BOOL;
    Daylight AT %IX0.1 : BOOL;
    Lamp AT %QX0.0 : BOOL;
    RunOn : TOF;
  END_VAR
  RunOn(IN := Button, PT := T#30s);
  Lamp := RunOn.Q AND NOT Daylight;
END_PROGRAM
