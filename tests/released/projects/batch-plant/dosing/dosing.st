(* Dosing measures three ingredients into a tank, one after another,
   and pumps the batch to the reactor at a controlled flow. Volumes are in litres. *)

TYPE
  DosingStep : (Waiting, Feeding, Settling, Sending, Closing);
END_TYPE

VAR_GLOBAL CONSTANT
  (* The valves' bits. Each ingredient has one valve before its pump and one after it. *)
  WATER_VALVES : WORD := 2#0000_0011;
  RESIN_VALVES : WORD := 2#0000_1100;
  ADDITIVE_VALVES : WORD := 2#0011_0000;
  TRANSFER_VALVES : WORD := 2#1100_0000;
  ALL_VALVES : WORD := 2#1111_1111;
  (* The motors' bits *)
  WATER_PUMP : WORD := 2#0001;
  RESIN_PUMP : WORD := 2#0010;
  ADDITIVE_PUMP : WORD := 2#0100;
  TRANSFER_PUMP : WORD := 2#1000;
END_VAR

VAR_GLOBAL
  Solenoids AT %QW0 : WORD;
  Starters AT %QW1 : WORD;
  ThrottleRaw AT %QW2 : INT;
  OpenedSwitches AT %IW0 : WORD;
  ClosedSwitches AT %IW1 : WORD;
  RunContacts AT %IW2 : WORD;
  LevelRaw AT %IW3 : INT;
  FlowRaw AT %IW4 : INT;

  (* The operator *)
  Produce : BOOL;  (* Switched off, it lets the present batch finish. *)
  ResetButton : BOOL;
  Recipe : ARRAY[1..3] OF REAL := [300.0, 150.0, 50.0];
  FlowSetpoint : REAL := 300.0;  (* Litres a minute *)
  Held : BOOL;

  (* The link to the reactor *)
  Offer : BOOL;         (* Sent: a batch waits, or is on its way. *)
  ReactorReady : BOOL;  (* Received: the way in is open. *)
  ReactorLinkUp : BOOL;
END_VAR

PROGRAM Doser
  VAR CONSTANT
    EMPTY : REAL := 1.0;
  END_VAR
  VAR
    Phase : DosingStep;
    Ingredient : INT := 1;
    Target : REAL;   (* The level at which this ingredient is complete *)
    Route, Pump : WORD;
    Level, Flow : AnalogInput;
    Valves : ValveGroup;
    Motors : MotorGroup;
    FlowLoop : LimitedPid;
    Reset : R_TRIG;
  END_VAR

  Reset(CLK := ResetButton);
  Level(Raw := LevelRaw, Span := 600.0, HighLimit := 560.0);
  Flow(Raw := FlowRaw, Span := 600.0, HighLimit := 500.0);

  (* The sequence stands still while it is held, and goes on from there. *)
  IF NOT Held THEN
    CASE Phase OF
      Waiting:
        IF Produce THEN
          Ingredient := 1;
          Target := Level.Value + Recipe[1];
          Phase := Feeding;
        END_IF;
      Feeding:
        IF Level.Value >= Target THEN
          Phase := Settling;
        END_IF;
      Settling:
        IF Valves.AreClosed = ALL_VALVES THEN
          IF Ingredient < 3 THEN
            Ingredient := Ingredient + 1;
            Target := Level.Value + Recipe[Ingredient];
            Phase := Feeding;
          ELSE
            Phase := Sending;
          END_IF;
        END_IF;
      Sending:
        IF Level.Value < EMPTY THEN
          Phase := Closing;
        END_IF;
      Closing:
        IF Valves.AreClosed = ALL_VALVES AND ReactorLinkUp AND NOT ReactorReady THEN
          Phase := Waiting;
        END_IF;
    END_CASE;
  END_IF;

  (* A cut link leaves ReactorReady as it last was, so a transfer must not go on without the link. *)
  Held := (Held AND NOT Reset.Q)
    OR Level.Broken OR Level.High OR Flow.Broken OR Flow.High
    OR (Phase = Sending AND NOT ReactorLinkUp)
    OR (NOT Reset.Q AND (Valves.Faults OR Motors.Faults) <> 0);
  Offer := Phase = Sending;

  (* At most one route is open. The safe state is none. *)
  Route := 0;
  Pump := 0;
  IF NOT Held AND Phase = Feeding THEN
    Route := MUX(Ingredient - 1, WATER_VALVES, RESIN_VALVES, ADDITIVE_VALVES);
    Pump := MUX(Ingredient - 1, WATER_PUMP, RESIN_PUMP, ADDITIVE_PUMP);
  ELSIF NOT Held AND Phase = Sending AND ReactorReady THEN
    Route := TRANSFER_VALVES;
    Pump := TRANSFER_PUMP;
  END_IF;
  Valves(Open := Route, Opened := OpenedSwitches, Closed := ClosedSwitches, Reset := Reset.Q, Solenoids => Solenoids);

  (* A pump runs only while both of its valves are open. *)
  Motors(Run := SEL(AllOf(Valves.AreOpen, Route), WORD#0, Pump), Running := RunContacts,
         Reset := Reset.Q, Starters => Starters);

  FlowLoop(Enable := AllOf(Starters AND RunContacts, TRANSFER_PUMP), Setpoint := FlowSetpoint, Actual := Flow.Value,
           Gain := 0.12, Ti := 1.6, Td := 0.1, Period := 0.05);
  ThrottleRaw := REAL_TO_INT(FlowLoop.Out * 40.95);
END_PROGRAM

CONFIGURATION Dosing
  RESOURCE Cpu ON PLC
    TASK Control(INTERVAL := T#50ms, PRIORITY := 1);
    PROGRAM main WITH Control : Doser;
  END_RESOURCE
END_CONFIGURATION
