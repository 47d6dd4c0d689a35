(* Simulated machines, for plant programs.
   Each block takes its inputs to have held since its last call, and solves that stretch exactly.
   A machine at rest changes none of its variables, so that idle scans can be skipped. *)

(* A pneumatic cylinder with its valve and two end sensors. The rod obeys the valve after DEAD_TIME.
   With no solenoid on, a spring returns the valve, unless it has a DOUBLE_SOLENOID. With both on, the valve stays.
   A sensor is made within SENSOR_RANGE of its end. BLOCKED puts an obstacle at BLOCKED_AT. Both are shares of the stroke. *)
FUNCTION_BLOCK SIM_CYLINDER
  VAR_INPUT
    EXTEND, RETRACT, DOUBLE_SOLENOID : BOOL;
    DEAD_TIME : TIME := T#50ms;
    EXTEND_TIME, RETRACT_TIME : TIME := T#500ms;
    SENSOR_RANGE : REAL;
    START_EXTENDED : BOOL;
    STUCK, SLOW, BROKEN_WIRE, BLOCKED : BOOL;
    SLOW_BY : REAL := 4.0;
    BLOCKED_AT : REAL := 0.5;
  END_VAR
  VAR_OUTPUT EXTENDED, RETRACTED : BOOL; POSITION : REAL; END_VAR
  VAR CLOCK : __CLOCK; VALVE, PUSHES : BOOL; WAITED, ROD : LREAL; END_VAR
  VAR_TEMP SECONDS, DELAY, REACH : LREAL; END_VAR
  CLOCK();
  IF CLOCK.FIRST THEN
    VALVE := START_EXTENDED;
    PUSHES := START_EXTENDED;
    ROD := SEL(START_EXTENDED, 0.0, 1.0);
  END_IF;
  IF EXTEND <> RETRACT OR NOT (EXTEND OR DOUBLE_SOLENOID) THEN
    VALVE := EXTEND;
  END_IF;
  SECONDS := __PACE(CLOCK.SECONDS, STUCK, SLOW, SLOW_BY);
  REACH := SEL(BLOCKED AND ROD <= BLOCKED_AT, 1.0, REAL_TO_LREAL(BLOCKED_AT));
  IF VALVE = PUSHES THEN
    WAITED := 0.0;
  ELSIF SECONDS > 0.0 THEN
    (* Until the dead time is over, the rod goes on in its old direction. *)
    DELAY := LIMIT(0.0, __LONG_SECONDS(DEAD_TIME) - WAITED, SECONDS);
    ROD := MIN(__MOVE(ROD, PUSHES, DELAY, SEL(PUSHES, RETRACT_TIME, EXTEND_TIME)), REACH);
    SECONDS := SECONDS - DELAY;
    WAITED := WAITED + DELAY;
    IF WAITED > __LONG_SECONDS(DEAD_TIME) - 1.0E-9 THEN
      PUSHES := VALVE;
      WAITED := 0.0;
    END_IF;
  END_IF;
  IF SECONDS > 1.0E-9 THEN
    ROD := MIN(__MOVE(ROD, PUSHES, SECONDS, SEL(PUSHES, RETRACT_TIME, EXTEND_TIME)), REACH);
  END_IF;
  POSITION := LREAL_TO_REAL(ROD);
  EXTENDED := 1.0 - ROD <= SENSOR_RANGE + 1.0E-7 AND NOT BROKEN_WIRE;
  RETRACTED := ROD <= SENSOR_RANGE + 1.0E-7 AND NOT BROKEN_WIRE;
END_FUNCTION_BLOCK

(* A variable-speed drive with its motor. Speeds are in turns per minute, and the times are from 0 to MAX_SPEED.
   Without ENABLE, and after a TRIP, the motor coasts. A trip stays until a rising RESET finds its cause gone.
   MEAN_SPEED is the mean since the last call. A block that it feeds therefore travels exactly as far as the motor. *)
FUNCTION_BLOCK SIM_DRIVE
  VAR_INPUT
    RUN, REVERSE, RESET : BOOL;
    ENABLE : BOOL := TRUE;
    SETPOINT, MAX_SPEED : REAL := 1500.0;
    ACCEL_TIME, DECEL_TIME : TIME := T#2s;
    COAST_TIME : TIME := T#5s;
    STUCK, SLOW, BROKEN_WIRE, TRIP : BOOL;
    SLOW_BY : REAL := 4.0;
  END_VAR
  VAR_OUTPUT READY, RUNNING, AT_SPEED, TRIPPED : BOOL; SPEED, MEAN_SPEED : REAL; TURNS : LREAL; END_VAR
  VAR CLOCK : __CLOCK; LATCHED, WAS_RESET : BOOL; SHAFT : LREAL; END_VAR
  VAR_TEMP POWERED, SLOWS : BOOL; RAMP_TIME : TIME; PHASE : INT; TOP, GOAL, NEXT, PER_RPM, REST, USED, SUM : LREAL; END_VAR
  CLOCK();
  LATCHED := TRIP OR (LATCHED AND NOT (RESET AND NOT WAS_RESET));
  WAS_RESET := RESET;
  POWERED := ENABLE AND NOT LATCHED;
  TOP := MAX(REAL_TO_LREAL(MAX_SPEED), 1.0E-9);
  IF RUN AND POWERED THEN
    GOAL := LIMIT(-TOP, REAL_TO_LREAL(SEL(REVERSE, SETPOINT, -SETPOINT)), TOP);
  END_IF;
  REST := CLOCK.SECONDS;
  (* A change of direction has two ramps: down to 0, and up again. *)
  FOR PHASE := 1 TO 2 DO
    IF SHAFT <> GOAL AND REST > 0.0 AND NOT STUCK THEN
      NEXT := SEL(SHAFT * GOAL < 0.0, GOAL, 0.0);
      SLOWS := ABS(NEXT) < ABS(SHAFT);
      RAMP_TIME := SEL(POWERED, COAST_TIME, SEL(SLOWS, ACCEL_TIME, DECEL_TIME));
      PER_RPM := MAX(__LONG_SECONDS(RAMP_TIME), 0.0) / __PACE(1.0, FALSE, SLOW, SLOW_BY) / TOP;
      USED := ABS(NEXT - SHAFT) * PER_RPM;
      IF USED > REST + 1.0E-9 THEN
        NEXT := SHAFT + (NEXT - SHAFT) * REST / USED;
      END_IF;
      USED := MIN(USED, REST);
      SUM := SUM + (SHAFT + NEXT) / 2.0 * USED;
      REST := REST - USED;
      SHAFT := NEXT;
    END_IF;
  END_FOR;
  SUM := SUM + SHAFT * REST;
  TURNS := TURNS + SUM / 60.0;
  SPEED := LREAL_TO_REAL(SHAFT);
  MEAN_SPEED := LREAL_TO_REAL(SUM / MAX(CLOCK.SECONDS, 1.0E-12));
  READY := POWERED AND NOT BROKEN_WIRE;
  RUNNING := READY AND (RUN OR SHAFT <> 0.0);
  AT_SPEED := READY AND RUN AND SHAFT = GOAL;
  TRIPPED := LATCHED AND NOT BROKEN_WIRE;
END_FUNCTION_BLOCK

(* An incremental encoder and its counter card. The shaft turns once for each PER_TURN of POSITION.
   COUNT counts all four edges of each of the PULSES. It runs from 0 to WRAP - 1, or without WRAP through all DINTs.
   A STUCK shaft, the share SLIP of the way, and a BROKEN_WIRE lose counts, which do not come back. *)
FUNCTION_BLOCK SIM_ENCODER
  VAR_INPUT
    POSITION : LREAL;
    PER_TURN : REAL := 1.0;
    PULSES : DINT := 1000;
    WRAP : DINT;
    RESET : BOOL;
    STUCK, BROKEN_WIRE : BOOL;
    SLIP : REAL;
  END_VAR
  VAR_OUTPUT COUNT : DINT; A, B, Z : BOOL; END_VAR
  VAR STARTED : BOOL; LAST, LOST : LREAL; EDGE : LINT; END_VAR
  VAR_TEMP EDGES, BEFORE, SUM : LINT; EXACT : LREAL; END_VAR
  IF STARTED THEN
    LOST := LOST + (POSITION - LAST) * SEL(STUCK, REAL_TO_LREAL(SLIP), 1.0);
  END_IF;
  LAST := POSITION;
  EDGES := 4 * DINT_TO_LINT(MAX(PULSES, 1));
  BEFORE := EDGE;
  IF PER_TURN <> 0.0 THEN
    (* The small addend keeps a rounding error in POSITION from delaying an edge. *)
    EXACT := LIMIT(-1.0E18, (POSITION - LOST) / PER_TURN * LINT_TO_LREAL(EDGES) + 1.0E-4, 1.0E18);
    EDGE := LREAL_TO_LINT(EXACT);
    EDGE := SEL(LINT_TO_LREAL(EDGE) > EXACT, EDGE, EDGE - 1);
  END_IF;
  SUM := SEL(RESET, DINT_TO_LINT(COUNT) + SEL(STARTED AND NOT BROKEN_WIRE, 0, EDGE - BEFORE), 0);
  IF WRAP > 0 THEN
    COUNT := LINT_TO_DINT(__WRAPPED(SUM, WRAP));
  ELSE
    COUNT := LINT_TO_DINT(__WRAPPED(SUM + 16#8000_0000, 16#1_0000_0000) - 16#8000_0000);
  END_IF;
  STARTED := TRUE;
  A := __WRAPPED(EDGE - 1, 4) < 2 AND NOT BROKEN_WIRE;
  B := __WRAPPED(EDGE - 2, 4) < 2 AND NOT BROKEN_WIRE;
  Z := __WRAPPED(EDGE, EDGES) = 0 AND NOT BROKEN_WIRE;
END_FUNCTION_BLOCK

(* The remainder from 0 to SIZE - 1, also of a negative VALUE. *)
FUNCTION __WRAPPED : LINT
  VAR_INPUT VALUE, SIZE : LINT; END_VAR
  __WRAPPED := (VALUE MOD SIZE + SIZE) MOD SIZE;
END_FUNCTION
