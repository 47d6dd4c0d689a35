(* One block for each kind of device. None of them knows how the switchgear is laid out. *)

(* Decides whether a utility feed can be relied on. It gives one up quickly, and trusts it again slowly. *)
FUNCTION_BLOCK UtilityFeed
  VAR_INPUT
    Voltage : BOOL;
  END_VAR
  VAR_OUTPUT
    Lost : BOOL;
  END_VAR
  VAR
    Gone, Back : TON;
  END_VAR
  Gone(IN := NOT Voltage, PT := LossTime);
  Back(IN := Voltage, PT := ReturnTime);
  Lost := (Lost OR Gone.Q) AND NOT Back.Q;
END_FUNCTION_BLOCK

(* Works a circuit breaker. A coil stays on until the contacts answer, or the feedback time is up. *)
FUNCTION_BLOCK Breaker
  VAR_INPUT
    Request : BreakerOrder;         // From the sequencer
    OpenButton, CloseButton : BOOL; // From the operator's screen; they count only in manual
    Permit : BOOL;                  // Closing now would not join two sources
    Inhibit : BOOL;                 // A neighbour's lockout relay bars closing
    IsClosed, IsOpen, Lockout : BOOL;
  END_VAR
  VAR_OUTPUT
    CloseCoil, OpenCoil : BOOL;
    Closed : BOOL; // The last position that the contacts showed
    Clear : BOOL;  // Proved open, and not about to close. Interlocks trust only this.
    Moving, CannotClose : BOOL;
    FailedToOpen, FailedToClose, BadContacts : BOOL; // Alarms, held until a reset
    Faulty : BOOL;
  END_VAR
  VAR
    Opened, Opening, Closing : BOOL;
    Feedback, Disagreement : TON;
  END_VAR
  Opened := IsOpen AND NOT IsClosed;
  IF IsClosed <> IsOpen THEN
    Closed := IsClosed;
  END_IF;

  Feedback(IN := Moving, PT := FeedbackTime);
  Disagreement(IN := IsClosed = IsOpen, PT := FeedbackTime);
  FailedToOpen := (FailedToOpen AND NOT ResetPulse) OR (Opening AND Feedback.Q AND NOT Opened);
  FailedToClose := (FailedToClose AND NOT ResetPulse) OR (Closing AND Feedback.Q AND NOT Closed);
  BadContacts := (BadContacts AND NOT ResetPulse) OR Disagreement.Q;
  Faulty := FailedToOpen OR FailedToClose OR BadContacts OR Lockout;
  CannotClose := FailedToClose OR BadContacts OR Lockout OR Inhibit;

  (* One movement at a time, and opening wins. *)
  IF Moving THEN
    Opening := Opening AND NOT Opened AND NOT FailedToOpen;
    Closing := Closing AND NOT Closed AND NOT FailedToClose;
  ELSIF (Auto AND Request = Open) OR (Manual AND OpenButton) THEN
    Opening := NOT Opened AND NOT FailedToOpen;
  ELSIF (Auto AND Request = Close) OR (Manual AND CloseButton) THEN
    Closing := Opened AND Permit AND NOT CannotClose;
  END_IF;
  Moving := Opening OR Closing;
  Clear := Opened AND NOT Closing;

  CloseCoil := Closing;
  (* A breaker that failed to close is held open, or it might yet close onto another source. *)
  OpenCoil := Opening OR FailedToClose;
END_FUNCTION_BLOCK

(* Starts and stops a generator. After a stop it runs on to cool down, unless it has failed. *)
FUNCTION_BLOCK Generator
  VAR_INPUT
    Request : EngineOrder;          // From the sequencer
    StartButton, StopButton : BOOL; // From the operator's screen; they count only in manual
    Voltage : BOOL;
  END_VAR
  VAR_OUTPUT
    Run, Ready : BOOL;
    Failed : BOOL; // It did not start in time, or it stalled. Held until a reset.
  END_VAR
  VAR
    Needed : BOOL;
    Starting, Cooling : TON;
  END_VAR
  Starting(IN := Run AND NOT Voltage, PT := StartTime);
  Failed := (Failed AND NOT ResetPulse) OR Starting.Q OR (Ready AND NOT Voltage);

  IF Failed OR (Auto AND Request = Stop) OR (Manual AND StopButton) THEN
    Needed := FALSE;
  ELSIF (Auto AND Request = Start) OR (Manual AND StartButton) THEN
    Needed := TRUE;
  END_IF;

  Cooling(IN := Run AND NOT Needed, PT := CoolDownTime);
  Run := (Run OR Needed) AND NOT Cooling.Q AND NOT Failed;
  Ready := Run AND Voltage;
END_FUNCTION_BLOCK
