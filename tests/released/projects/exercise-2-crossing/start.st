(* The lights of a pedestrian crossing. README.md has the task. *)
PROGRAM Crossing
  VAR
    Button AT %IX0.0 : BOOL;
    Green AT %QX0.0 : BOOL;
    Amber AT %QX0.1 : BOOL;
    Red AT %QX0.2 : BOOL;
    Walk AT %QX0.3 : BOOL;
  END_VAR
  Green := NOT Button;
  Walk := Button;
END_PROGRAM
