(* The cell measures each housing on the belt, pushes off those of a wrong length, and presses a bearing into the others. *)
PROGRAM Assembly
  VAR_EXTERNAL
    StartButton, StopButton, ResetButton, GuardClosed, DriveReady, DriveRunning, DriveAtSpeed, DriveTrip : BOOL;
    PartAtGauge, PartAtPress, PusherIsHome, PusherIsOut, PressIsUp, PressIsDown : BOOL;
    DriveRun, DriveReset, PushOut, PressDown, PressUp, Auto, AlarmLamp : BOOL;
    EncoderCount : UINT;
    AirPressure : REAL;
    Alarm : AlarmKind;
    Tally : PartCounts;
  END_VAR
  VAR CONSTANT
    LEAST_PRESSURE : REAL := 4.5;
  END_VAR
  VAR
    Belt : Odometer;
    Gauge : LengthGauge;
    Rejects : RejectQueue;
    Press : PressStation;
    PusherWatch, PressWatch : StrokeWatch;
    Standing : TON;
    ResetPressed : R_TRIG;
    Safety : Interlocks;
  END_VAR

  (* 1. Measure the parts, and follow the wrong ones to the pusher. It works during a stop too, so no part slips by. *)
  Belt(Count := EncoderCount);
  Gauge(Covered := PartAtGauge, Moved := Belt.Moved);
  Rejects(Add := Gauge.Rejects, Length := Gauge.Length, Moved := Belt.Moved);
  IF PushOut AND PusherIsOut THEN
    PushOut := FALSE;
    Tally.Rejected := Tally.Rejected + 1;
  END_IF;
  PushOut := (PushOut OR Rejects.Arrives) AND Alarm <> PusherLate;

  (* 2. Press a bearing into each part that is left. *)
  Press(Enable := Auto, PartPresent := PartAtPress, BeltMoves := DriveRunning, IsDown := PressIsDown);
  IF Press.Finishes THEN
    Tally.Pressed := Tally.Pressed + 1;
  END_IF;

  (* 3. Keep the first alarm until a reset. If its cause is still there, it comes back in the same scan. *)
  PusherWatch(Extend := PushOut, IsOut := PusherIsOut, IsHome := PusherIsHome, Allowed := T#400ms);
  PressWatch(Extend := Press.Down, IsOut := PressIsDown, IsHome := PressIsUp, Allowed := T#1s);
  Standing(IN := DriveAtSpeed AND Belt.Moved = 0, PT := T#200ms);
  ResetPressed(CLK := ResetButton);
  DriveReset := ResetPressed.Q;
  IF ResetPressed.Q THEN
    Alarm := NoAlarm;
  END_IF;
  IF Alarm = NoAlarm THEN
    (* The drive needs one scan to answer its own reset. *)
    IF DriveTrip AND NOT DriveReset THEN Alarm := DriveTripped;
    ELSIF Standing.Q THEN Alarm := NoMotion;
    ELSIF Gauge.TooLong THEN Alarm := GaugeCovered;
    ELSIF Rejects.Overflows THEN Alarm := TooManyRejects;
    ELSIF PusherWatch.Late THEN Alarm := PusherLate;
    ELSIF PressWatch.Late THEN Alarm := PressLate;
    ELSIF AirPressure < LEAST_PRESSURE THEN Alarm := LowAir;
    END_IF;
  END_IF;
  AlarmLamp := Alarm <> NoAlarm;

  (* 4. The ladder decides whether the cell works, and whether the belt may run. *)
  Safety(Start := StartButton, Stop := StopButton, GuardClosed := GuardClosed, DriveReady := DriveReady, Alarm := AlarmLamp,
         PressBusy := Press.Step <> Waiting, PressIsUp := PressIsUp, Auto => Auto, BeltRun => DriveRun);
  (* The press must turn back in the scan in which the cell stops. The station sees the stop only in the next scan. *)
  PressDown := Press.Down AND Auto;
  PressUp := NOT PressDown;
END_PROGRAM
