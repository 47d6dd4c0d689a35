(* Valves and motors, as all three controllers drive them. Each block checks that its device obeys.
   If it does not, the block switches it off and keeps Fault on until Reset. *)

TYPE
  ValveWires : STRUCT
    Solenoid : BOOL;        (* Output *)
    Opened, Closed : BOOL;  (* Inputs: the limit switches *)
  END_STRUCT;
  MotorWires : STRUCT
    Starter : BOOL;  (* Output *)
    Running : BOOL;  (* Input: the run contact *)
  END_STRUCT;
END_TYPE

(* An on-off valve that a spring closes. *)
FUNCTION_BLOCK ValveControl
  VAR_INPUT
    Open, Reset : BOOL;
    Limit : TIME := T#5s;  (* The longest time that a stroke may take *)
  END_VAR
  VAR_IN_OUT
    Io : ValveWires;
  END_VAR
  VAR_OUTPUT
    IsOpen, IsClosed, Fault : BOOL;
  END_VAR
  VAR
    Late : TON;
    Was : BOOL;
  END_VAR
  Fault := Fault AND NOT Reset;
  Was := Io.Solenoid;
  Io.Solenoid := Open AND NOT Fault;
  (* A position counts only if the command and both switches agree. *)
  IsOpen := Io.Solenoid AND Io.Opened AND NOT Io.Closed;
  IsClosed := NOT Io.Solenoid AND Io.Closed AND NOT Io.Opened;
  (* Each new command, and each reset, gets the whole time. *)
  Late(IN := NOT (IsOpen OR IsClosed OR Fault) AND Io.Solenoid = Was, PT := Limit);
  IF Late.Q THEN
    Fault := TRUE;
    Io.Solenoid := FALSE;
  END_IF;
END_FUNCTION_BLOCK

(* A motor behind a starter. An overload relay opens the starter, so it shows as a lost run contact. *)
FUNCTION_BLOCK MotorControl
  VAR_INPUT
    Run, Reset : BOOL;
    Limit : TIME := T#1s;  (* The longest time that the contact may differ from the command *)
  END_VAR
  VAR_IN_OUT
    Io : MotorWires;
  END_VAR
  VAR_OUTPUT
    Fault : BOOL;
  END_VAR
  VAR
    Late : TON;
  END_VAR
  Late(IN := Io.Starter <> Io.Running AND NOT Fault, PT := Limit);
  Fault := Late.Q OR (Fault AND NOT Reset);
  Io.Starter := Run AND NOT Fault;
END_FUNCTION_BLOCK

(* Eight valves on word-wide cards. Each has the same bit in every word. *)
FUNCTION_BLOCK ValveGroup
  VAR_INPUT
    Open, Opened, Closed : WORD;
    Reset : BOOL;
  END_VAR
  VAR_OUTPUT
    Solenoids, AreOpen, AreClosed, Faults : WORD;
  END_VAR
  VAR
    Valve : ARRAY[0..7] OF ValveControl;
    Io : ARRAY[0..7] OF ValveWires;
  END_VAR
  VAR_TEMP
    N : INT;
    Own : WORD;
  END_VAR
  FOR N := 0 TO 7 DO
    Own := SHL(WORD#1, N);
    Io[N].Opened := AllOf(Opened, Own);
    Io[N].Closed := AllOf(Closed, Own);
    Valve[N](Open := AllOf(Open, Own), Reset := Reset, Io := Io[N]);
    Solenoids := Put(Solenoids, Own, Io[N].Solenoid);
    AreOpen := Put(AreOpen, Own, Valve[N].IsOpen);
    AreClosed := Put(AreClosed, Own, Valve[N].IsClosed);
    Faults := Put(Faults, Own, Valve[N].Fault);
  END_FOR;
END_FUNCTION_BLOCK

(* Up to four motors, likewise. *)
FUNCTION_BLOCK MotorGroup
  VAR_INPUT
    Run, Running : WORD;
    Reset : BOOL;
  END_VAR
  VAR_OUTPUT
    Starters, Faults : WORD;
  END_VAR
  VAR
    Motor : ARRAY[0..3] OF MotorControl;
    Io : ARRAY[0..3] OF MotorWires;
  END_VAR
  VAR_TEMP
    N : INT;
    Own : WORD;
  END_VAR
  FOR N := 0 TO 3 DO
    Own := SHL(WORD#1, N);
    Io[N].Running := AllOf(Running, Own);
    Motor[N](Run := AllOf(Run, Own), Reset := Reset, Io := Io[N]);
    Starters := Put(Starters, Own, Io[N].Starter);
    Faults := Put(Faults, Own, Motor[N].Fault);
  END_FOR;
END_FUNCTION_BLOCK

(* Whether every bit of Mask is set in Bits. *)
FUNCTION AllOf : BOOL
  VAR_INPUT Bits, Mask : WORD; END_VAR
  AllOf := (Bits AND Mask) = Mask;
END_FUNCTION

(* Bits, with those of Mask set or cleared. *)
FUNCTION Put : WORD
  VAR_INPUT Bits, Mask : WORD; Value : BOOL; END_VAR
  Put := SEL(Value, Bits AND NOT Mask, Bits OR Mask);
END_FUNCTION
