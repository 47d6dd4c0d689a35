(* What a parking gate should do, as two Grafcets. Opening has priority over closing. *)
FUNCTION_BLOCK GateSpecification
  VAR_INPUT IsClosed, IsOpen, Remote, Vehicle : BOOL; END_VAR
  VAR_OUTPUT Close, Open : BOOL; END_VAR

  INITIAL_STEP NotOpening: END_STEP
  STEP Opening: Open(N); END_STEP
  TRANSITION FROM NotOpening TO Opening := NOT IsOpen AND (Remote OR (Vehicle AND NOT IsClosed)); END_TRANSITION
  TRANSITION FROM Opening TO NotOpening := IsOpen; END_TRANSITION

  INITIAL_STEP NotClosing: END_STEP
  STEP Closing: Close(N); END_STEP
  TRANSITION FROM NotClosing TO Closing := NOT (IsClosed OR Remote OR Vehicle OR Opening.X); END_TRANSITION
  TRANSITION FROM Closing TO NotClosing := IsClosed OR Remote OR Vehicle; END_TRANSITION
END_FUNCTION_BLOCK
