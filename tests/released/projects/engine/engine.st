(* An engine with a cooling pump. The pump follows three seconds after the start,
   and runs on for ten after the stop. Overheating trips the engine until it is acknowledged. *)

FUNCTION TooHot : BOOL
  VAR_INPUT
    Celsius : REAL;
    WasHot : BOOL;
  END_VAR
  (* The two limits keep the alarm from chattering. *)
  TooHot := Celsius > SEL(WasHot, 95.0, 85.0);
END_FUNCTION

FUNCTION_BLOCK Starter
  VAR_INPUT
    Start, Stop, Inhibit : BOOL;
  END_VAR
  VAR_OUTPUT
    On : BOOL;
    Starts : DINT;
  END_VAR
  VAR
    Started : R_TRIG;
  END_VAR
  On := (Start OR On) AND NOT Stop AND NOT Inhibit;
  Started(CLK := On);
  IF Started.Q THEN
    Starts := Starts + 1;
  END_IF;
END_FUNCTION_BLOCK

PROGRAM EngineRoom
  VAR_EXTERNAL
    StartButton, StopButton, Acknowledge, Running, Cooling, Tripped : BOOL;
    Temperature : REAL;
  END_VAR
  VAR
    Hot : BOOL;
    Motor : Starter;
    WarmUp : TON;
    RunOn : TOF;
  END_VAR
  Hot := TooHot(Temperature, Hot);
  Tripped := Hot OR (Tripped AND NOT Acknowledge);
  Motor(Start := StartButton, Stop := StopButton, Inhibit := Tripped, On => Running);
  WarmUp(IN := Running, PT := T#3s);
  RunOn(IN := WarmUp.Q, PT := T#10s);
  Cooling := RunOn.Q;
END_PROGRAM

CONFIGURATION Ship
  VAR_GLOBAL
    StartButton AT %IX0.0 : BOOL;
    StopButton AT %IX0.1 : BOOL;
    Acknowledge AT %IX0.2 : BOOL;
    Temperature AT %ID1 : REAL := 20.0;
    Running AT %QX0.0 : BOOL;
    Cooling AT %QX0.1 : BOOL;
    Tripped AT %QX0.2 : BOOL;
  END_VAR
  RESOURCE Cpu ON PLC
    TASK Control(INTERVAL := T#50ms, PRIORITY := 1);
    PROGRAM main WITH Control : EngineRoom;
  END_RESOURCE
END_CONFIGURATION
