VAR_GLOBAL CONSTANT LANES : INT := 2; END_VAR
VAR_GLOBAL total : INT; END_VAR

TYPE
    Gear : (Idle, Forward, Reverse := Forward + 1);
    Lamp : (Idle, Lit);
    Point : STRUCT x : INT; state : Lamp := Idle; END_STRUCT;
END_TYPE

NAMESPACE Tools
FUNCTION Swap : BOOL
    VAR_IN_OUT value : INT; END_VAR
    Swap := value > 0;
END_FUNCTION
END_NAMESPACE

INTERFACE Movable
    PROPERTY Speed : INT GET END_GET SET END_SET END_PROPERTY
END_INTERFACE

FUNCTION_BLOCK Drive IMPLEMENTS Movable
    VAR CONSTANT FASTEST : INT := 9; END_VAR
    VAR stored : INT; END_VAR
    PROPERTY Speed : INT
        GET Speed := stored; END_GET
        SET stored := Speed; END_SET
    END_PROPERTY
    METHOD FB_init : BOOL
        VAR_INPUT bInitRetains, bInCopyCode : BOOL; first : INT; END_VAR
    END_METHOD
    METHOD Stop END_METHOD
END_FUNCTION_BLOCK

FUNCTION_BLOCK Servo EXTENDS Drive
    METHOD Stop SUPER^.Stop(); END_METHOD
END_FUNCTION_BLOCK

PROGRAM Main
    VAR_EXTERNAL total : INT; END_VAR
    VAR
        points : ARRAY[1..LANES] OF Point := [(x := Drive.FASTEST)];
        cursor : POINTER TO Point;
        axis : Servo(first := 1);
        unnamed : Drive(LANES);
        any_axis : Movable;
        gear : Gear;
        delay : TON;
        done : BOOL;
    END_VAR
    points[total].x := SIZEOF(Point);
    cursor := ADR(points[1]);
    cursor^.x.LANES := total.LANES;
    gear := Idle;
    gear := Gear.Reverse;
    points[1].state := Lamp#Lit;
    delay(IN := Tools.Swap(total), Q => done);
    any_axis.Speed := axis.Speed;
    axis.Stop();
END_PROGRAM

FUNCTION_BLOCK Listed
    VAR count : INT; pulse : R_TRIG; END_VAR
again:
    LD count
    ST count
    GT 0
    CLK pulse
    JMPC again
END_FUNCTION_BLOCK

FUNCTION_BLOCK Sequence
    VAR busy : BOOL; END_VAR
    INITIAL_STEP Wait: busy(N); END_STEP
    STEP Work: Clean(N); END_STEP
    TRANSITION FROM Wait TO Work := Wait.T > T#1s; END_TRANSITION
    ACTION Clean: total := 0; END_ACTION
END_FUNCTION_BLOCK

CONFIGURATION Cell
    RESOURCE Cpu ON PLC
        TASK Fast(INTERVAL := T#10ms, PRIORITY := LANES);
        PROGRAM line WITH Fast : Main;
    END_RESOURCE
    VAR_CONFIG Cpu.line.done : BOOL := TRUE; END_VAR
END_CONFIGURATION
