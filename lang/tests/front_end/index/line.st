TYPE
    Point : STRUCT x, y : INT; END_STRUCT;
    Gear : (Idle, Forward);
END_TYPE

FUNCTION_BLOCK Valve
VAR_INPUT Wanted : BOOL; END_VAR
VAR_OUTPUT Open : BOOL; END_VAR
VAR_EXTERNAL Total : INT; END_VAR
Open := Wanted;
Total := Total + 1;
END_FUNCTION_BLOCK

FUNCTION Move : BOOL
VAR_IN_OUT moved : Point; END_VAR
moved.x := moved.y;
END_FUNCTION

FUNCTION_BLOCK Blinker
VAR Light : BOOL; END_VAR
INITIAL_STEP Dark: END_STEP
TRANSITION FROM Dark TO Lit := Dark.T > T#1s; END_TRANSITION
STEP Lit: Light(N); END_STEP
TRANSITION FROM Lit TO Dark := Lit.X; END_TRANSITION
END_FUNCTION_BLOCK

FUNCTION_BLOCK Latch
VAR Light, Wanted : BOOL; END_VAR
LD Wanted
S Light
END_FUNCTION_BLOCK

PROGRAM Line
VAR
    inlet, drain : Valve;
    delay : TON := (PT := T#1s);
    Lamp AT %QX0.0 : BOOL;
    Fixed AT %Q* : BOOL;
    here, home : Point;
    levels : ARRAY[1..3] OF INT;
    i : INT;
    flags : WORD;
    p : REF_TO INT;
    g : Gear;
    blink : Blinker;
END_VAR
inlet(Wanted := delay.Q, Open => Lamp);
drain(TRUE);
delay(IN := drain.Open);
%QX0.0 := FALSE;
home := here;
Move(here);
levels[1] := here.x;
levels[i] := levels[2];
flags.3 := flags.4;
p := REF(levels[3]);
p^ := 4;
g := Forward;
blink();
END_PROGRAM

CONFIGURATION Plc
VAR_GLOBAL Total : INT; END_VAR
RESOURCE Cpu ON PLC
TASK Fast(INTERVAL := T#10ms, PRIORITY := 1);
PROGRAM main WITH Fast : Line;
END_RESOURCE
VAR_CONFIG Cpu.main.Fixed AT %QX1.0 : BOOL; END_VAR
END_CONFIGURATION
