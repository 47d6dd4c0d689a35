VAR_GLOBAL Start, Motor, Done : BOOL; Level : REAL; Divisor : INT := 1; Share : INT; END_VAR
VAR_GLOBAL RETAIN Batches : INT; END_VAR

PROGRAM Mix
  VAR delay : TON; finished : R_TRIG; END_VAR
  delay(IN := Start, PT := T#1s);
  Motor := Start AND NOT delay.Q;
  Done := delay.Q;
  finished(CLK := Done);
  IF finished.Q THEN Batches := Batches + 1; END_IF;
  Share := 100 / Divisor;
END_PROGRAM
