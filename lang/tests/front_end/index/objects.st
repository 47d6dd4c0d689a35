INTERFACE Drive
METHOD Start END_METHOD
END_INTERFACE

FUNCTION_BLOCK Motor IMPLEMENTS Drive
VAR speed : INT; END_VAR
METHOD Start speed := 1; END_METHOD
METHOD Again : REFERENCE TO Motor Again REF= THIS^; END_METHOD
END_FUNCTION_BLOCK

FUNCTION_BLOCK Fan EXTENDS Motor
speed := 2;
END_FUNCTION_BLOCK

FUNCTION Clear : BOOL
VAR_INPUT target : REFERENCE TO INT; END_VAR
target := 0;
END_FUNCTION

PROGRAM Main
VAR CONSTANT READY : INT := 3; END_VAR
VAR
    m : Motor; f : Fan; d : Drive;
    count : INT; r : REFERENCE TO INT;
    whole AT %QW0 : WORD; low AT %QX0.1 : BOOL; far AT %QX2.0 : BOOL;
    axis : Missing;
END_VAR
d := m;
d.Start();
m.Again()
    .Start();
r REF= count;
r := r + 1;
Clear(count);
whole := 0;
low := whole.READY;
far := axis.Status.Error;
axis(Enable := far);
END_PROGRAM
