(* The blocks that measure parts on the belt, and follow them along it. *)

(* Turns the encoder's count into the way that the belt has moved since the last scan. *)
FUNCTION_BLOCK Odometer
  VAR_INPUT Count : UINT; END_VAR
  VAR_OUTPUT Moved : INT; END_VAR
  VAR CONSTANT WRAP : INT := 4096; END_VAR
  VAR Last : INT; END_VAR
  Moved := (UINT_TO_INT(Count) - Last + WRAP) MOD WRAP;
  Last := UINT_TO_INT(Count);
END_FUNCTION_BLOCK

(* Measures how far the belt moves while a photo-eye is covered. *)
FUNCTION_BLOCK LengthGauge
  VAR_INPUT Covered : BOOL; Moved : INT; END_VAR
  VAR_OUTPUT
    Length : INT;    (* Of the part that is passing, or else of the last part *)
    Rejects : BOOL;  (* For one scan: the part that has just passed has a wrong length. *)
    TooLong : BOOL;  (* No part is as long as this, so the eye is dirty or parts have run into each other. *)
  END_VAR
  VAR CONSTANT SHORTEST : INT := 110; LONGEST : INT := 130; IMPOSSIBLE : INT := 230; END_VAR
  VAR WasCovered : BOOL; END_VAR
  IF WasCovered THEN
    Length := Length + Moved;
  ELSIF Covered THEN
    Length := 0;
  END_IF;
  Rejects := WasCovered AND NOT Covered AND (Length < SHORTEST OR Length > LONGEST);
  TooLong := Covered AND Length >= IMPOSSIBLE;
  WasCovered := Covered;
END_FUNCTION_BLOCK

(* Follows up to three wrong parts from the gauge to the pusher. *)
FUNCTION_BLOCK RejectQueue
  VAR_INPUT Add : BOOL; Length, Moved : INT; END_VAR
  VAR_OUTPUT
    WayLeft : ARRAY[1..3] OF INT;  (* From the front of each part to the pusher. 0 marks a free place. *)
    Arrives, Overflows : BOOL;     (* Each is on for one scan. *)
  END_VAR
  VAR CONSTANT GAUGE_TO_PUSHER : INT := 600; END_VAR
  VAR_TEMP Place : INT; END_VAR
  Arrives := FALSE;
  Overflows := Add;
  FOR Place := 1 TO 3 DO
    IF WayLeft[Place] > 0 THEN
      WayLeft[Place] := MAX(WayLeft[Place] - Moved, 0);
      Arrives := Arrives OR WayLeft[Place] = 0;
    ELSIF Overflows THEN
      WayLeft[Place] := GAUGE_TO_PUSHER - Length;
      Overflows := FALSE;
    END_IF;
  END_FOR;
END_FUNCTION_BLOCK
