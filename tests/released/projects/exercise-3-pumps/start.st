(* A duty and a standby pump that empty a sump. README.md has the task. *)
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
  END_VAR
  Pump1 := Level > 70;
END_PROGRAM
