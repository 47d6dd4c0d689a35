FUNCTION Guard : BOOL
VAR RETAIN a, b : INT; END_VAR // warns: RETAIN has no effect
VAR_INPUT NON_RETAIN c : INT; END_VAR // warns: NON_RETAIN has no effect
VAR_STAT RETAIN d : INT; END_VAR
VAR open AT %I* : BOOL; END_VAR // warns: `open`
VAR fixed AT %IX0.0 : BOOL; END_VAR // warns: `fixed`
  Guard := open;
END_FUNCTION

FUNCTION_BLOCK Block
VAR_IN_OUT RETAIN a : INT; END_VAR // warns: RETAIN has no effect
VAR_IN_OUT CONSTANT b : INT; END_VAR
VAR_OUTPUT CONSTANT c : INT := 1; END_VAR // warns: CONSTANT does not go with VAR_OUTPUT
VAR_OUTPUT RETAIN d : INT; END_VAR
VAR_INPUT e AT %I* : INT; END_VAR // warns: `e`
VAR PUBLIC PRIVATE f : INT; END_VAR // warns: PUBLIC and PRIVATE
VAR lamp AT %QX0.0 : BOOL; END_VAR // warns: all instances
VAR CONSTANT TABLE1 : ARRAY[1..2] OF INT; END_VAR // warns: no value
VAR_INPUT g : INT; END_VAR
METHOD Step1
VAR PERSISTENT h : INT; END_VAR // warns: PERSISTENT has no effect
VAR_INST RETAIN i : INT; END_VAR
VAR j AT %Q* : BOOL; END_VAR // warns: `j`
END_METHOD
  g := 0; // warns: `g` is an input
END_FUNCTION_BLOCK

PROGRAM Main
VAR RETAIN PERSISTENT a : INT; END_VAR
VAR RETAIN NON_RETAIN b : INT; END_VAR // warns: RETAIN and NON_RETAIN
VAR CONSTANT RETAIN c : INT := 1; END_VAR // warns: RETAIN does not go with CONSTANT
VAR_TEMP PERSISTENT d : INT; END_VAR // warns: PERSISTENT has no effect
VAR_TEMP e AT %M* : INT; END_VAR // warns: `e`
VAR_EXTERNAL RETAIN total : INT; END_VAR // warns: RETAIN has no effect
VAR_EXTERNAL MOST : INT; END_VAR // warns: `MOST` is CONSTANT
VAR_EXTERNAL CONSTANT LEAST : INT; END_VAR
VAR CONSTANT EMPTY : INT; END_VAR // warns: `EMPTY` is given no value
VAR CONSTANT timer : TON; END_VAR // warns: `timer` is a CONSTANT instance
VAR bound AT %I* : BOOL; level AT %IW2 : INT; END_VAR
VAR unbound AT %I* : BOOL; END_VAR // warns: `unbound`
VAR tooWide AT %IX1.0 : INT; END_VAR // warns: `tooWide` is INT
VAR tooNarrow AT %QD0 : INT; END_VAR // warns: `tooNarrow` is INT
VAR text : STRING[3]; END_VAR
  text := 'abc';
  text := 'abcd'; // warns: cuts it short
END_PROGRAM

CONFIGURATION Plant
VAR_GLOBAL RETAIN total : INT; END_VAR
VAR_GLOBAL NON_RETAIN PERSISTENT other : INT; END_VAR // warns: PERSISTENT and NON_RETAIN
VAR_GLOBAL CONSTANT MOST : INT := 9; LEAST : INT := 1; END_VAR
TASK Fast(INTERVAL := T#10ms); // warns: no PRIORITY
PROGRAM p WITH Fast : Main;
VAR_CONFIG p.bound AT %IX2.0 : BOOL; END_VAR
END_CONFIGURATION
