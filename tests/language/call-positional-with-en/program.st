FUNCTION Split : INT
VAR_INPUT EN : BOOL := TRUE; n : INT; END_VAR
VAR_OUTPUT ENO : BOOL; tens, ones : INT; END_VAR
  tens := n / 10;
  ones := n MOD 10;
  Split := tens + ones;
END_FUNCTION

FUNCTION_BLOCK Adder
VAR_INPUT EN : BOOL := TRUE; a, b : INT; END_VAR
VAR_OUTPUT sum : INT; END_VAR
  sum := a + b;
END_FUNCTION_BLOCK

PROGRAM Main
VAR
  digits, tens, ones, skipped, partial : INT;
  first, second : Adder;
END_VAR
  digits := Split(47, tens, ones);
  first(3, 4);
  skipped := first.sum;
  second(EN := TRUE, a := 5);
  partial := second.sum;
END_PROGRAM
