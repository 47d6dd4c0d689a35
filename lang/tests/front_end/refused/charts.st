PROGRAM Sequence
  VAR go : BOOL; count : INT; END_VAR
  INITIAL_STEP Idle: Tally(N); count(S); END_STEP
  STEP Busy: go(D); Talley(P); go(L, 5); END_STEP
  TRANSITION FROM Idle TO Bussy := go; END_TRANSITION
  TRANSITION (PRIORITY := 1) FROM (Idle, Busy) TO Idle := count; END_TRANSITION
  TRANSITION FROM Busy TO Idle :
    LD Busy.T
    GT T#1s
  END_TRANSITION
  ACTION Tally: Busy.X := TRUE; count := count + 1; END_ACTION
END_PROGRAM
