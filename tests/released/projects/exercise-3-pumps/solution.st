(* A duty and a standby pump that empty a sump. *)
PROGRAM Sump
  VAR
    Level AT %IW0 : INT;
    Running1 AT %IX0.0 : BOOL;
    Running2 AT %IX0.1 : BOOL;
    Reset AT %IX0.2 : BOOL;
    Pump1 AT %QX0.0 : BOOL;
    Pump2 AT %QX0.1 : BOOL;
    Fault1 AT %QX0.2 : BOOL;
    Fault2 AT %QX0.3 : BOOL;
    Demand, Flood, SecondLeads : BOOL;
    Emptied : F_TRIG;
    First, Second : Pump;
  END_VAR
  Demand := Level > 70 OR (Demand AND Level >= 20);
  Flood := Level > 90 OR (Flood AND Demand);
  Emptied(CLK := Demand);
  SecondLeads := SecondLeads XOR Emptied.Q;
  First(Wanted := Demand AND (NOT SecondLeads OR Flood OR Fault2), Running := Running1, Reset := Reset,
        Drive => Pump1, Fault => Fault1);
  Second(Wanted := Demand AND (SecondLeads OR Flood OR Fault1), Running := Running2, Reset := Reset,
         Drive => Pump2, Fault => Fault2);
END_PROGRAM

FUNCTION_BLOCK Pump
  VAR_INPUT Wanted, Running, Reset : BOOL; END_VAR
  VAR_OUTPUT Drive, Fault : BOOL; END_VAR
  VAR Silent : TON; END_VAR
  Silent(IN := Drive AND NOT Running, PT := T#2s);
  Fault := Silent.Q OR (Fault AND NOT Reset);
  Drive := Wanted AND NOT Fault;
END_FUNCTION_BLOCK
