// What the vendors' tools allow is quiet in their dialect.
FUNCTION Log : BOOL
VAR_INPUT text : POINTER TO STRING; END_VAR
  text := NULL;
END_FUNCTION

FUNCTION Scale : INT
VAR_INPUT value, factor : INT; END_VAR
  Scale := value * factor;
END_FUNCTION

FUNCTION_BLOCK Drive
VAR_INPUT ready AT %I* : BOOL; reset : BOOL; END_VAR
VAR_INPUT CONSTANT RETAIN gain : INT := 1; END_VAR
VAR speed AT %IB4 : INT; address : DWORD; END_VAR
VAR_TEMP RETAIN n : INT; END_VAR // warns: RETAIN
  reset := FALSE;
  address := NULL;
  speed := NULL; // warns: NULL
  Log(ADR('started'));
  speed := Scale(value := 1, 2) + Scale(1, factor := 2) + FIND(STR1 := 'ab', 'b');
  speed := Scale(factor := 1, 2); // warns: `Scale`
  speed := Scale(1, value := 2); // warns: `Scale`
  Log(ADR(5)); // warns: ADR needs a variable
END_FUNCTION_BLOCK
