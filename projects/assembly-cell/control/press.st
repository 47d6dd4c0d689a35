(* The press, and the supervision of both cylinders. *)

(* Stops the belt for each part that arrives, and presses for one second. An interrupted part is pressed again. *)
FUNCTION_BLOCK PressStation
  VAR_INPUT Enable, PartPresent, BeltMoves, IsDown : BOOL; END_VAR
  VAR_OUTPUT
    Step : PressStep;
    Down : BOOL;
    Finishes : BOOL;  (* For one scan: the bearing is in. *)
  END_VAR
  VAR Arrival : R_TRIG; Dwell : TON; END_VAR
  Arrival(CLK := PartPresent);
  Dwell(IN := Step = Pressing, PT := T#1s);
  Finishes := Dwell.Q;
  CASE Step OF
    Waiting: IF Arrival.Q THEN Step := Stopping; END_IF;
    Stopping: IF NOT BeltMoves THEN Step := Lowering; END_IF;
    Lowering: IF IsDown THEN Step := Pressing; END_IF;
    Pressing: IF Finishes THEN Step := Waiting; END_IF;  (* The ladder holds the belt until the press is up. *)
  END_CASE;
  Down := Step = Lowering OR Step = Pressing;
  IF Down AND NOT Enable THEN
    Step := Stopping;
    Down := FALSE;
  END_IF;
END_FUNCTION_BLOCK

(* Reports a cylinder whose sensors do not agree with its command within the allowed time. *)
FUNCTION_BLOCK StrokeWatch
  VAR_INPUT Extend, IsOut, IsHome : BOOL; Allowed : TIME; END_VAR
  VAR_OUTPUT Late : BOOL; END_VAR
  VAR Differs : TON; END_VAR
  Differs(IN := IsOut <> Extend OR IsHome = Extend, PT := Allowed, Q => Late);
END_FUNCTION_BLOCK
