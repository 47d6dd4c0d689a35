(* The machine. Places are in millimetres from the start of the belt. *)

VAR_GLOBAL
  Supply : BOOL;               (* While this is on, a housing arrives after each Spacing of travel. *)
  Spacing : REAL := 500.0;
  HousingLength : REAL := 120.0;
  ShortParts : BOOL;           (* The housings arrive 40 mm too short. *)
END_VAR

PROGRAM Rig
  VAR CONSTANT
    MM_PER_TURN : REAL := 12.0;  (* Of the motor, behind its gearbox. At 1500 rpm, the belt runs at 300 mm/s. *)
  END_VAR
  VAR
    Drive : SIM_DRIVE;
    Belt : SIM_BELT;
    Encoder : SIM_ENCODER;
    GaugeEye, PressEye : SIM_PHOTO_EYE;
    Pusher, Press : SIM_CYLINDER;
    Bin : SIM_DIVERTER;
  END_VAR

  (* The guard's switch is wired to the drive too, so the motor coasts when the guard opens. *)
  Drive(RUN := DriveRun, RESET := DriveReset, ENABLE := GuardClosed,
        ACCEL_TIME := T#400ms, DECEL_TIME := T#200ms, COAST_TIME := T#300ms,
        READY => DriveReady, RUNNING => DriveRunning, AT_SPEED => DriveAtSpeed, TRIPPED => DriveTrip);
  Belt(RUN := TRUE, SPEED := Drive.MEAN_SPEED * MM_PER_TURN / 60.0, LENGTH := 2400.0,
       FEED := Supply, PITCH := Spacing, PART_LENGTH := HousingLength - SEL(ShortParts, 0.0, 40.0));
  Encoder(POSITION := Belt.DISTANCE, PER_TURN := 400.0, PULSES := 100, WRAP := 4096);
  EncoderCount := DINT_TO_UINT(Encoder.COUNT);

  GaugeEye(BELT := Belt, POSITION := 300.0, DETECTS => PartAtGauge);

  Pusher(EXTEND := PushOut, DEAD_TIME := T#30ms, EXTEND_TIME := T#120ms, RETRACT_TIME := T#120ms,
         EXTENDED => PusherIsOut, RETRACTED => PusherIsHome);
  Bin(BELT := Belt, POSITION := 900.0, TAKE := Pusher.POSITION > 0.8);

  PressEye(BELT := Belt, POSITION := 1700.0, DETECTS => PartAtPress);
  Press(EXTEND := PressDown, RETRACT := PressUp, DOUBLE_SOLENOID := TRUE, EXTEND_TIME := T#600ms, RETRACT_TIME := T#400ms,
        EXTENDED => PressIsDown, RETRACTED => PressIsUp);
END_PROGRAM
