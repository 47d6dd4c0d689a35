FUNCTION Scale : INT
  VAR_INPUT raw, gain : INT; END_VAR
  VAR_IN_OUT total : INT; END_VAR
  Scale := Again(raw);
END_FUNCTION

FUNCTION Again : INT
  VAR_INPUT n : INT; END_VAR
  Again := Scale(n, 1, n);
END_FUNCTION

PROGRAM Caller
  VAR n : INT; d : DINT; delay : TON; b : BOOL; END_VAR
  VAR CONSTANT Most : INT := 9; END_VAR
  n := Scale(1, 2);
  n := Scale(raw := 1, gian := 2, total := n);
  n := Scale(1, 2, 3) + Scale(1, 2, d) + Scale(1, 2, Most);
  n := Scal(nothing);
  n := LIMIT(1, n) + INT_TO_RAEL(n);
  b := delay(IN := b);
  delay(IN => b, Q := b, IN := b);
  delay.Q := TRUE;
  TON(IN := b);
  n();
END_PROGRAM
