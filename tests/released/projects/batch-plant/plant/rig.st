(* The machine. Volumes are in litres, and flows in litres a second.
   Each transmitter's LOW is a quarter of its span below zero, which gives it the live zero of 4-20 mA. *)

(* The share of its flow that a pump gets. It loses suction over the last five litres. *)
FUNCTION Suction : REAL
  VAR_INPUT Level : REAL; END_VAR
  Suction := LIMIT(0.0, Level / 5.0, 1.0);
END_FUNCTION

VAR_GLOBAL
  (* The pipes between the three units *)
  ToReactor, ToStorage : REAL;
  ReactorInlet, StorageInlet : REAL;  (* How far each is open, from 0 to 1 *)
  (* The books *)
  Fed, InDosing, InReactor, Stored, Sold : REAL;
END_VAR

(* Word-wide devices. Two blocks with different masks share the valves' input words. *)
PROGRAM DosingRig
  VAR
    FeedValves, TransferValves : SIM_VALVES;
    Pumps : SIM_MOTORS;
    Water, Resin, Additive : SIM_INTEGRATOR;  (* What has been fed in all *)
    Tank : SIM_TANK;
    Throttle : SIM_ANALOG_OUT;
    Pipe : SIM_DEAD_TIME;
    Inertia : SIM_LAG;
    Turbulence : SIM_NOISE;
    LevelGauge, FlowMeter : SIM_ANALOG_IN;
    Capacity : REAL := 10.0;  (* Of the transfer pump. A test can lower it, as a dirty filter would. *)
  END_VAR
  FeedValves(OPEN := Dosing.Solenoids, MASK := 2#0011_1111, TRAVEL := T#1s,
             OPENED := Dosing.OpenedSwitches, CLOSED := Dosing.ClosedSwitches);
  TransferValves(OPEN := Dosing.Solenoids, MASK := 2#1100_0000, TRAVEL := T#2s,
                 OPENED := Dosing.OpenedSwitches, CLOSED := Dosing.ClosedSwitches);
  Pumps(RUN := Dosing.Starters, MASK := 2#1111, RUNNING := Dosing.RunContacts);

  Water(IN := SEL(Pumps.POWERED.0, 0.0, 8.0) * FeedValves.POSITION[0] * FeedValves.POSITION[1]);
  Resin(IN := SEL(Pumps.POWERED.1, 0.0, 5.0) * FeedValves.POSITION[2] * FeedValves.POSITION[3]);
  Additive(IN := SEL(Pumps.POWERED.2, 0.0, 2.0) * FeedValves.POSITION[4] * FeedValves.POSITION[5]);

  (* The flow answers the throttle after a dead time, and then with a lag. *)
  Throttle(RAW := Dosing.ThrottleRaw, HIGH := 1.0);
  Pipe(IN := SEL(Pumps.POWERED.3, 0.0, Capacity) * Throttle.VALUE, DELAY := T#500ms);
  Inertia(IN := Pipe.OUT, TAU := T#1500ms);
  ToReactor := Inertia.OUT * TransferValves.POSITION[6] * TransferValves.POSITION[7] * ReactorInlet
    * Suction(Tank.LEVEL);
  Turbulence(IN := 60.0 * ToReactor, AMPLITUDE := 4.0, SEED := 1);
  FlowMeter(VALUE := Turbulence.OUT, LOW := -150.0, HIGH := 600.0, RAW => Dosing.FlowRaw);

  Tank(INFLOW := Water.IN + Resin.IN + Additive.IN, OUTFLOW := ToReactor, HIGH := 600.0);
  LevelGauge(VALUE := Tank.LEVEL, LOW := -150.0, HIGH := 600.0, RAW => Dosing.LevelRaw);
  Fed := Water.OUT + Resin.OUT + Additive.OUT;
  InDosing := Tank.LEVEL;
END_PROGRAM

(* Single devices, each with a name of its own *)
PROGRAM ReactorRig
  VAR
    Inlet, Vent, Nitrogen, Steam, Condensate, CoolantIn, CoolantOut, Bottom, Delivery : SIM_VALVE;
    Agitator, CoolantPump, ProductPump : SIM_MOTOR;
    Tank : SIM_TANK;
    Gas : SIM_VESSEL;
    Heat : SIM_LAG;
    LevelGauge, PressureGauge, Thermometer : SIM_ANALOG_IN;
    SteamShare, CoolantShare : REAL;
  END_VAR
  Inlet(OPEN := Reactor.InletIo.Solenoid,
        OPENED => Reactor.InletIo.Opened, CLOSED => Reactor.InletIo.Closed);
  Vent(OPEN := Reactor.VentIo.Solenoid,
       OPENED => Reactor.VentIo.Opened, CLOSED => Reactor.VentIo.Closed);
  Nitrogen(OPEN := Reactor.NitrogenIo.Solenoid,
           OPENED => Reactor.NitrogenIo.Opened, CLOSED => Reactor.NitrogenIo.Closed);
  Steam(OPEN := Reactor.SteamIo.Solenoid,
        OPENED => Reactor.SteamIo.Opened, CLOSED => Reactor.SteamIo.Closed);
  Condensate(OPEN := Reactor.CondensateIo.Solenoid,
             OPENED => Reactor.CondensateIo.Opened, CLOSED => Reactor.CondensateIo.Closed);
  CoolantIn(OPEN := Reactor.CoolantInIo.Solenoid,
            OPENED => Reactor.CoolantInIo.Opened, CLOSED => Reactor.CoolantInIo.Closed);
  CoolantOut(OPEN := Reactor.CoolantOutIo.Solenoid,
             OPENED => Reactor.CoolantOutIo.Opened, CLOSED => Reactor.CoolantOutIo.Closed);
  Bottom(OPEN := Reactor.BottomIo.Solenoid,
         OPENED => Reactor.BottomIo.Opened, CLOSED => Reactor.BottomIo.Closed);
  Delivery(OPEN := Reactor.DeliveryIo.Solenoid,
           OPENED => Reactor.DeliveryIo.Opened, CLOSED => Reactor.DeliveryIo.Closed);
  Agitator(RUN := Reactor.AgitatorIo.Starter, RUNNING => Reactor.AgitatorIo.Running);
  CoolantPump(RUN := Reactor.CoolantPumpIo.Starter, RUNNING => Reactor.CoolantPumpIo.Running);
  ProductPump(RUN := Reactor.ProductPumpIo.Starter, RUNNING => Reactor.ProductPumpIo.Running);

  ReactorInlet := Inlet.POSITION;
  ToStorage := 8.0 * ProductPump.SPEED * Bottom.POSITION * Delivery.POSITION * StorageInlet * Suction(Tank.LEVEL);
  Tank(INFLOW := ToReactor, OUTFLOW := ToStorage, HIGH := 800.0, LEVEL => InReactor);
  Gas(FILL := Nitrogen.POSITION > 0.5, VENT := Vent.POSITION > 0.5, SUPPLY := 6.0,
      FILL_TIME := T#20s, VENT_TIME := T#5s);

  (* The batch tends to 120 degrees on steam and to 10 on coolant. With neither, it drifts to the room's 20. *)
  SteamShare := Steam.POSITION * Condensate.POSITION;
  CoolantShare := CoolantIn.POSITION * CoolantOut.POSITION * CoolantPump.SPEED;
  Heat(IN := 20.0 + 100.0 * SteamShare - 10.0 * CoolantShare, START := 20.0,
       TAU := SEL(SteamShare + CoolantShare > 0.5, T#10m, T#1m));

  LevelGauge(VALUE := Tank.LEVEL, LOW := -200.0, HIGH := 800.0, RAW => Reactor.LevelRaw);
  PressureGauge(VALUE := Gas.PRESSURE, LOW := -1.5, HIGH := 6.0, RAW => Reactor.PressureRaw);
  Thermometer(VALUE := Heat.OUT, LOW := -37.5, HIGH := 150.0, RAW => Reactor.TemperatureRaw);
END_PROGRAM

PROGRAM StorageRig
  VAR
    Valves : SIM_VALVES;
    Motors : SIM_MOTORS;
    TankA, TankB : SIM_TANK;
    Shipped : SIM_INTEGRATOR;
    GaugeA, GaugeB : SIM_ANALOG_IN;
    Inlets, ShareOfA, Draw : REAL;
  END_VAR
  Valves(OPEN := Storage.Solenoids, MASK := 16#FF, TRAVEL := T#3s,
         OPENED := Storage.OpenedSwitches, CLOSED := Storage.ClosedSwitches);
  Motors(RUN := Storage.Starters, MASK := 2#111, RUNNING := Storage.RunContacts);

  Inlets := Valves.POSITION[2] + Valves.POSITION[3];
  StorageInlet := Valves.POSITION[0] * MIN(Inlets, 1.0);
  ShareOfA := Valves.POSITION[2] / MAX(Inlets, 0.001);
  Draw := SEL(Motors.POWERED.2, 0.0, 10.0) * Valves.POSITION[1];
  TankA(INFLOW := ToStorage * ShareOfA, OUTFLOW := Draw * Valves.POSITION[4] * Suction(TankA.LEVEL), HIGH := 1500.0);
  TankB(INFLOW := ToStorage - TankA.INFLOW, OUTFLOW := Draw * Valves.POSITION[5] * Suction(TankB.LEVEL), HIGH := 1500.0);
  Shipped(IN := TankA.OUTFLOW + TankB.OUTFLOW, OUT => Sold);
  Stored := TankA.LEVEL + TankB.LEVEL;

  GaugeA(VALUE := TankA.LEVEL, LOW := -375.0, HIGH := 1500.0, RAW => Storage.LevelARaw);
  GaugeB(VALUE := TankB.LEVEL, LOW := -375.0, HIGH := 1500.0, RAW => Storage.LevelBRaw);
END_PROGRAM

(* The mass balance: all that was fed is in a tank, or has been shipped. *)
PROGRAM Books
  VAR
    Missing : REAL;
  END_VAR
  Missing := Fed - InDosing - InReactor - Stored - Sold;
END_PROGRAM
