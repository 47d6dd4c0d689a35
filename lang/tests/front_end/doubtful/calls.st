USING Tc2_Standard, Site, Site.Units, Empty;
USING Unit; // warns: no namespace `Unit`

NAMESPACE Empty END_NAMESPACE
NAMESPACE Site.Units
USING Metirc; // warns: no namespace `Metirc`
FUNCTION INTERNAL Factor : INT Factor := 2; END_FUNCTION
FUNCTION Twice : INT Twice := Factor(); END_FUNCTION
FUNCTION_BLOCK INTERNAL Cache END_FUNCTION_BLOCK
CLASS Scale
VAR INTERNAL raw : INT; END_VAR
VAR PUBLIC shown : INT; END_VAR
VAR hidden : INT; END_VAR
METHOD INTERNAL Tare raw := Factor(); END_METHOD
END_CLASS
END_NAMESPACE

FUNCTION Clamp : INT
VAR_INPUT low, value : INT; END_VAR
VAR_OUTPUT changed : BOOL; END_VAR
  Clamp := MAX(low, value);
END_FUNCTION

FUNCTION Enabled : INT // warns: never sets its result
VAR_INPUT EN : BOOL; n : INT; END_VAR
  n := n + 1;
END_FUNCTION

FUNCTION StandIn : INT END_FUNCTION

FUNCTION_BLOCK Motor
METHOD FB_init VAR_INPUT bInitRetains, bInCopyCode : BOOL; low, high : INT; END_VAR END_METHOD
METHOD Run
USING Site.Unit; // warns: no namespace `Site.Unit`
VAR_INPUT speed, ramp : INT; END_VAR
END_METHOD
END_FUNCTION_BLOCK

PROGRAM Main
VAR n : INT; b : BOOL; delay : TON; motor : Motor(1, 2); weigher : Scale; END_VAR
VAR other : Motor(1, high := 2); END_VAR // warns: `other`
VAR store : ARRAY[1..2] OF Cache; END_VAR // warns: `Cache` is INTERNAL
  n := Clamp(1, 2, changed => b) + Clamp(value := 1) + Twice();
  n := Clamp(value := 70, 50); // warns: `Clamp`
  n := Clamp(50, value := 70); // warns: `Clamp`
  n := Clamp(changed => b, 1, 2); // warns: `Clamp`
  n := LIMIT(MN := 0, n, 9); // warns: `LIMIT`
  delay(b, PT := T#1s); // warns: `delay`
  motor.Run(ramp := 1, 2); // warns: `Run`
  n := Enabled(1);
  n := Enabled(TRUE, 1); // warns: the EN of `Enabled`
  n := Factor(); // warns: `Factor` is INTERNAL
  n := weigher.raw; // warns: `raw` is INTERNAL
  n := weigher.shown;
  n := weigher.hidden; // warns: `hidden` is internal
  delay(b); // warns: leaves out `PT`
  delay(b, T#1s);
  weigher.Tare(); // warns: `Tare` is INTERNAL
END_PROGRAM
