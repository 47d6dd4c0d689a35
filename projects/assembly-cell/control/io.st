(* The cell's wiring, its types, and the order in which its programs run. All lengths are in millimetres. *)

TYPE
  (* The first thing that has gone wrong since the last reset. *)
  AlarmKind : (NoAlarm, DriveTripped, NoMotion, GaugeCovered, TooManyRejects, PusherLate, PressLate, LowAir);
  PressStep : (Waiting, Stopping, Lowering, Pressing);
  PartCounts : STRUCT
    Pressed, Rejected : DINT;
  END_STRUCT;
END_TYPE

CONFIGURATION Cell
  VAR_GLOBAL
    StartButton AT %IX0.0 : BOOL;
    StopButton AT %IX0.1 : BOOL;
    ResetButton AT %IX0.2 : BOOL;
    GuardClosed AT %IX0.3 : BOOL := TRUE;
    DriveReady AT %IX1.0 : BOOL;
    DriveRunning AT %IX1.1 : BOOL;
    DriveAtSpeed AT %IX1.2 : BOOL;
    DriveTrip AT %IX1.3 : BOOL;
    PartAtGauge AT %IX2.0 : BOOL;
    PartAtPress AT %IX2.1 : BOOL;
    PusherIsHome AT %IX2.2 : BOOL;
    PusherIsOut AT %IX2.3 : BOOL;
    PressIsUp AT %IX2.4 : BOOL;
    PressIsDown AT %IX2.5 : BOOL;
    EncoderCount AT %IW2 : UINT;           (* One count for each millimetre. It wraps from 4095 to 0. *)
    AirPressure AT %ID2 : REAL := 6.0;     (* In bar *)

    DriveRun AT %QX0.0 : BOOL;
    DriveReset AT %QX0.1 : BOOL;
    PushOut AT %QX0.2 : BOOL;              (* A spring returns the pusher's valve. *)
    PressDown AT %QX0.3 : BOOL;            (* The press's valve has two solenoids. *)
    PressUp AT %QX0.4 : BOOL;
    Auto AT %QX1.0 : BOOL;                 (* The green lamp: the cell is at work. *)
    AlarmLamp AT %QX1.1 : BOOL;

    Alarm : AlarmKind;
    Tally : PartCounts;
  END_VAR
  RESOURCE Cpu ON PLC
    TASK Control(INTERVAL := T#10ms, PRIORITY := 1);
    PROGRAM main WITH Control : Assembly;
  END_RESOURCE
END_CONFIGURATION
