(* A pump keeps a water tank between two levels. Its starter takes one command to start and
   another to stop, and answers on a run contact. Every alarm stays on until it is reset. *)

(* An alarm that remembers. A reset counts only once the cause has gone. *)
FUNCTION_BLOCK LatchedAlarm
  VAR_INPUT
    Cause, Reset : BOOL;
    Delay : TIME;  (* How long the cause must last *)
  END_VAR
  VAR_OUTPUT
    On : BOOL;
  END_VAR
  VAR
    Lasting : TON;
  END_VAR
  Lasting(IN := Cause, PT := Delay);
  On := (Cause AND Lasting.ET >= Delay) OR (On AND NOT Reset);
END_FUNCTION_BLOCK

PROGRAM TankFilling
  VAR_EXTERNAL
    Level : REAL;
    LevelBad, Running, ResetButton, StartCmd, StopCmd : BOOL;
    FailedToStart, FailedToStop, StoppedUnasked, LevelInvalid, LevelOutOfRange : BOOL;
  END_VAR
  VAR CONSTANT
    START_BELOW : REAL := 15.0;  (* All levels are in feet. *)
    STOP_ABOVE : REAL := 28.0;
    LOWEST : REAL := 5.0;        (* A sound tank never leaves this range. *)
    HIGHEST : REAL := 30.0;
    ANSWER_TIME : TIME := T#5s;  (* For the run contact to follow a command *)
  END_VAR
  VAR
    NeedsWater : BOOL;
    HasStarted : BOOL;  (* The pump has answered the present start command. *)
    Blocked : BOOL;
    Pressed : R_TRIG;
    NoStart, NoStop, Dropout, Invalid, OutOfRange : LatchedAlarm;
  END_VAR

  (* Only the press counts, so a jammed button cannot restart a failed pump over and over. *)
  Pressed(CLK := ResetButton);

  (* 1. Can the level be trusted? A bad reading says nothing about the range. *)
  Invalid(Cause := LevelBad, Reset := Pressed.Q, On => LevelInvalid);
  OutOfRange(Cause := NOT LevelBad AND (Level < LOWEST OR Level > HIGHEST),
             Reset := Pressed.Q, On => LevelOutOfRange);

  (* 2. Does the tank need water? Between the two limits, the last answer stands. *)
  IF NOT LevelBad THEN
    IF Level < START_BELOW THEN
      NeedsWater := TRUE;
    ELSIF Level > STOP_ABOVE THEN
      NeedsWater := FALSE;
    END_IF;
  END_IF;

  (* 3. Has the pump obeyed the commands of the last scan? *)
  HasStarted := StartCmd AND (HasStarted OR Running);
  NoStart(Cause := StartCmd AND NOT HasStarted, Delay := ANSWER_TIME, Reset := Pressed.Q, On => FailedToStart);
  NoStop(Cause := StopCmd AND Running, Delay := ANSWER_TIME, Reset := Pressed.Q, On => FailedToStop);
  Dropout(Cause := HasStarted AND NOT Running, Reset := Pressed.Q, On => StoppedUnasked);

  (* 4. Any alarm takes the start command away. A stop command that failed is withdrawn too. *)
  Blocked := FailedToStart OR FailedToStop OR StoppedUnasked OR LevelInvalid OR LevelOutOfRange;
  StartCmd := NeedsWater AND NOT Blocked;
  StopCmd := NOT StartCmd AND NOT FailedToStop;
END_PROGRAM

CONFIGURATION Waterworks
  VAR_GLOBAL
    Level AT %ID0 : REAL := 20.0;
    LevelBad AT %IX0.0 : BOOL;  (* The transmitter's own fault contact *)
    Running AT %IX0.1 : BOOL;
    ResetButton AT %IX0.2 : BOOL;

    StartCmd AT %QX0.0 : BOOL;
    StopCmd AT %QX0.1 : BOOL;

    FailedToStart AT %QX1.0 : BOOL;
    FailedToStop AT %QX1.1 : BOOL;
    StoppedUnasked AT %QX1.2 : BOOL;
    LevelInvalid AT %QX1.3 : BOOL;
    LevelOutOfRange AT %QX1.4 : BOOL;
  END_VAR
  RESOURCE Cpu ON PLC
    TASK Control(INTERVAL := T#100ms, PRIORITY := 1);
    PROGRAM main WITH Control : TankFilling;
  END_RESOURCE
END_CONFIGURATION
