(* Storage has two tanks. One collects batches while the other is pumped into a tanker. Volumes are in litres. *)

VAR_GLOBAL CONSTANT
  (* The valves' bits. Those of tank B are one place to the left of tank A's. *)
  HEADER_VALVE : WORD := 2#0000_0001;
  LOADING_VALVE : WORD := 2#0000_0010;
  INLET_A : WORD := 2#0000_0100;
  OUTLET_A : WORD := 2#0001_0000;
  BREATHER_A : WORD := 2#0100_0000;
  (* The motors' bits *)
  STIRRER_A : WORD := 2#001;
  STIRRER_B : WORD := 2#010;
  LOADING_PUMP : WORD := 2#100;
END_VAR

VAR_GLOBAL
  Solenoids AT %QW0 : WORD;
  Starters AT %QW1 : WORD;
  OpenedSwitches AT %IW0 : WORD;
  ClosedSwitches AT %IW1 : WORD;
  RunContacts AT %IW2 : WORD;
  LevelARaw AT %IW3 : INT;
  LevelBRaw AT %IW4 : INT;

  (* The operator *)
  TankerPresent : BOOL;
  ResetButton : BOOL;
  Held : BOOL;
  Batches : DINT;

  (* The link to the reactor *)
  ReactorOffers : BOOL;  (* Received *)
  Ready : BOOL;          (* Sent *)
  ReactorLinkUp : BOOL;
END_VAR

PROGRAM TankFarm
  VAR CONSTANT
    EMPTY : REAL := 5.0;
    FULL : REAL := 800.0;  (* From here on, another batch might not fit. *)
  END_VAR
  VAR
    Collecting : INT;  (* The tank that takes batches: 0 is A, and 1 is B. *)
    Other : INT;
    Receiving, Loading : BOOL;
    WayIn, WayOut, Run : WORD;
    Level : ARRAY[0..1] OF AnalogInput;
    Valves : ValveGroup;
    Motors : MotorGroup;
    Reset : R_TRIG;
  END_VAR

  Reset(CLK := ResetButton);
  Level[0](Raw := LevelARaw, Span := 1500.0, HighLimit := 1400.0);
  Level[1](Raw := LevelBRaw, Span := 1500.0, HighLimit := 1400.0);

  IF NOT Held THEN
    IF Receiving THEN
      (* The reactor takes its offer back when it is empty. *)
      IF NOT ReactorOffers THEN
        Receiving := FALSE;
        Batches := Batches + 1;
      END_IF;
    ELSIF Level[Collecting].Value < FULL THEN
      Receiving := ReactorOffers AND ReactorLinkUp;
    ELSIF Level[1 - Collecting].Value < EMPTY THEN
      (* The tanks change roles. If both are full, the reactor has to wait. *)
      Collecting := 1 - Collecting;
    END_IF;
  END_IF;
  Other := 1 - Collecting;

  Held := ((Held OR (Valves.Faults OR Motors.Faults) <> 0) AND NOT Reset.Q)
    OR Level[0].Broken OR Level[0].High OR Level[1].Broken OR Level[1].High
    OR (Receiving AND NOT ReactorLinkUp);
  Loading := NOT Held AND TankerPresent AND Level[Other].Value >= EMPTY;

  (* A tank must breathe while liquid moves. The safe state has every valve closed. *)
  WayIn := SEL(Receiving AND NOT Held, WORD#0, HEADER_VALVE OR SHL(INLET_A OR BREATHER_A, Collecting));
  WayOut := SEL(Loading, WORD#0, LOADING_VALVE OR SHL(OUTLET_A OR BREATHER_A, Other));
  Valves(Open := WayIn OR WayOut, Opened := OpenedSwitches, Closed := ClosedSwitches,
         Reset := Reset.Q, Solenoids => Solenoids);
  Ready := WayIn <> 0 AND AllOf(Valves.AreOpen, WayIn);

  Run := Put(Run, STIRRER_A, Level[0].Value > 200.0);
  Run := Put(Run, STIRRER_B, Level[1].Value > 200.0);
  Run := Put(Run, LOADING_PUMP, Loading AND AllOf(Valves.AreOpen, WayOut));
  Motors(Run := Run, Running := RunContacts, Reset := Reset.Q, Starters => Starters);
END_PROGRAM

CONFIGURATION Storage
  RESOURCE Cpu ON PLC
    TASK Control(INTERVAL := T#100ms, PRIORITY := 1);
    PROGRAM main WITH Control : TankFarm;
  END_RESOURCE
END_CONFIGURATION
