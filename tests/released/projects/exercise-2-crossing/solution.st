(* The lights of a pedestrian crossing. *)
PROGRAM Crossing
  VAR
    Button AT %IX0.0 : BOOL;
    Green AT %QX0.0 : BOOL;
    Amber AT %QX0.1 : BOOL;
    Red AT %QX0.2 : BOOL;
    Walk AT %QX0.3 : BOOL;
    Phase : (Driving, Slowing, Stopped, Walking, Clearing);
    Length : TIME := T#30s;
    Clock : TON;
    Requested : BOOL;
  END_VAR
  Requested := (Requested OR Button) AND Phase <> Walking;
  Clock(IN := TRUE, PT := Length);
  IF Clock.Q AND (Requested OR Phase <> Driving) THEN
    CASE Phase OF
      Driving: Phase := Slowing; Length := T#3s;
      Slowing: Phase := Stopped; Length := T#2s;
      Stopped: Phase := Walking; Length := T#10s;
      Walking: Phase := Clearing; Length := T#4s;
      Clearing: Phase := Driving; Length := T#30s;
    END_CASE;
    Clock(IN := FALSE);
  END_IF;
  Green := Phase = Driving;
  Amber := Phase = Slowing;
  Red := NOT Green AND NOT Amber;
  Walk := Phase = Walking;
END_PROGRAM
