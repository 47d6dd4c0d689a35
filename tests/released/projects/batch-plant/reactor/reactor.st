(* The reactor takes a batch, cooks it under nitrogen, cools it and pumps it to storage.
   Volumes are in litres, pressures in bar above the atmosphere, and temperatures in degrees Celsius. *)

TYPE
  ReactorStep : (Idle, Charging, Pressurising, Heating, Reacting, Cooling, Venting, Discharging, Finishing);
END_TYPE

VAR_GLOBAL
  InletIo, VentIo, NitrogenIo, SteamIo, CondensateIo, CoolantInIo, CoolantOutIo, BottomIo, DeliveryIo : ValveWires;
  AgitatorIo, CoolantPumpIo, ProductPumpIo : MotorWires;
  LevelRaw AT %IW0 : INT;
  PressureRaw AT %IW1 : INT;
  TemperatureRaw AT %IW2 : INT;

  (* The operator *)
  ResetButton : BOOL;
  Held : BOOL;

  (* The link to dosing *)
  DosingOffers : BOOL;  (* Received *)
  Ready : BOOL;         (* Sent *)
  DosingLinkUp : BOOL;

  (* The link to storage *)
  Offer : BOOL;         (* Sent *)
  StorageReady : BOOL;  (* Received *)
  StorageLinkUp : BOOL;
END_VAR

PROGRAM Cooker
  VAR CONSTANT
    EMPTY : REAL := 1.0;
    WORKING_PRESSURE : REAL := 3.0;
    VENTED : REAL := 0.1;
    HOT : REAL := 80.0;
    COOL : REAL := 40.0;
    REACTION_TIME : TIME := T#1m;
  END_VAR
  VAR
    Phase : ReactorStep;
    Level, Pressure, Temperature : AnalogInput;
    Inlet, Vent, Nitrogen, Steam, Condensate, CoolantIn, CoolantOut, Bottom, Delivery : ValveControl;
    Agitator, CoolantPump, ProductPump : MotorControl;
    Reaction : TON;
    Reset : R_TRIG;
    DeviceFault, Sealed, Cooking, NeedsGas, NeedsHeat, Chill, Drain : BOOL;
  END_VAR

  Reset(CLK := ResetButton);
  Level(Raw := LevelRaw, Span := 800.0, HighLimit := 700.0);
  Pressure(Raw := PressureRaw, Span := 6.0, HighLimit := 4.5);
  Temperature(Raw := TemperatureRaw, Span := 150.0, HighLimit := 95.0);
  Reaction(IN := Phase = Reacting, PT := REACTION_TIME);

  IF NOT Held THEN
    CASE Phase OF
      Idle:
        IF DosingOffers AND DosingLinkUp THEN Phase := Charging; END_IF;
      Charging:
        IF NOT DosingOffers THEN Phase := Pressurising; END_IF;
      Pressurising:
        IF Pressure.Value >= WORKING_PRESSURE THEN Phase := Heating; END_IF;
      Heating:
        IF Temperature.Value >= HOT THEN Phase := Reacting; END_IF;
      Reacting:
        IF Reaction.Q THEN Phase := Cooling; END_IF;
      Cooling:
        IF Temperature.Value <= COOL THEN Phase := Venting; END_IF;
      Venting:
        IF Pressure.Value <= VENTED THEN Phase := Discharging; END_IF;
      Discharging:
        IF Level.Value < EMPTY THEN Phase := Finishing; END_IF;
      Finishing:
        IF Bottom.IsClosed AND StorageLinkUp AND NOT StorageReady THEN Phase := Idle; END_IF;
    END_CASE;
  ELSIF Phase = Heating OR Phase = Reacting THEN
    (* A hold vents and cools the batch, so the cooking must begin again. *)
    Phase := Pressurising;
  END_IF;

  DeviceFault := Inlet.Fault OR Vent.Fault OR Nitrogen.Fault OR Steam.Fault OR Condensate.Fault
    OR CoolantIn.Fault OR CoolantOut.Fault OR Bottom.Fault OR Delivery.Fault
    OR Agitator.Fault OR CoolantPump.Fault OR ProductPump.Fault;
  Held := ((Held OR DeviceFault) AND NOT Reset.Q)
    OR Level.Broken OR Level.High OR Pressure.Broken OR Pressure.High OR Temperature.Broken OR Temperature.High
    OR (Phase = Charging AND NOT DosingLinkUp)
    OR (Phase = Discharging AND NOT StorageLinkUp);

  (* The safe state is vented and cooled, with nothing going in or out. *)
  Cooking := NOT Held AND (Phase = Pressurising OR Phase = Heating OR Phase = Reacting);
  Sealed := Inlet.IsClosed AND Vent.IsClosed AND Bottom.IsClosed;
  Chill := Held OR Phase = Cooling;
  Drain := NOT Held AND Phase = Discharging AND StorageReady;

  (* Two on-off controllers, each with a gap between its switching points *)
  NeedsGas := Pressure.Value < WORKING_PRESSURE - SEL(NeedsGas, 0.3, 0.0) OR Phase = Pressurising;
  NeedsHeat := Temperature.Value < HOT - SEL(NeedsHeat, 2.0, 0.0) OR Phase = Heating;

  Inlet(Open := NOT Held AND Phase = Charging AND Vent.IsOpen, Reset := Reset.Q, Io := InletIo);
  Vent(Open := NOT (Cooking OR Phase = Cooling) OR Held, Reset := Reset.Q, Io := VentIo);
  Nitrogen(Open := Cooking AND Sealed AND NeedsGas, Reset := Reset.Q, Io := NitrogenIo);

  (* Steam and coolant share the jacket, so each waits until the other is shut. *)
  Condensate(Open := Cooking AND Phase <> Pressurising AND CoolantIn.IsClosed, Reset := Reset.Q, Io := CondensateIo);
  Steam(Open := Condensate.IsOpen AND NeedsHeat AND AgitatorIo.Running, Reset := Reset.Q, Io := SteamIo);
  CoolantOut(Open := Chill, Reset := Reset.Q, Io := CoolantOutIo);
  CoolantIn(Open := Chill AND Steam.IsClosed, Reset := Reset.Q, Io := CoolantInIo);
  CoolantPump(Run := CoolantIn.IsOpen AND CoolantOut.IsOpen, Reset := Reset.Q, Io := CoolantPumpIo);
  Agitator(Run := Level.Value > 100.0, Reset := Reset.Q, Io := AgitatorIo);

  Bottom(Open := Drain, Reset := Reset.Q, Io := BottomIo);
  Delivery(Open := Drain, Reset := Reset.Q, Io := DeliveryIo);
  ProductPump(Run := Bottom.IsOpen AND Delivery.IsOpen, Reset := Reset.Q, Io := ProductPumpIo);

  Ready := Inlet.IsOpen;
  Offer := Phase = Discharging;
END_PROGRAM

CONFIGURATION Reactor
  RESOURCE Cpu ON PLC
    TASK Control(INTERVAL := T#100ms, PRIORITY := 1);
    PROGRAM main WITH Control : Cooker;
  END_RESOURCE
END_CONFIGURATION
