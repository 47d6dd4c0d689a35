(* Chooses a sequence, and runs it step by step. Only one runs at a time.

   A step gives orders, and ends when no breaker moves any more: each has then obeyed, failed, or been
   refused by its interlock. An order that is already met does nothing, so a sequence can start from any
   state. That is how most fallbacks work: after a new fault, the best sequence that is left runs again. *)

PROGRAM Sequencer
  VAR
    Wanted : Sequence;  // What the feeds call for now
    Plan : Sequence;    // What they called for when last looked at
    Due : BOOL;         // A sequence is to start as soon as none runs
    TieFailed : BOOL;   // One feed cannot reach both buses
    StepNumber : INT;
    StepTimer : TON;
    StepDone, AwaitEngine, Finished : BOOL;
    UseA, UseB, Out1, Out2, GeneratorLeft : BOOL;
    OnA, OnB, OnGenerator : BOOL;
    NoOrders : Orders;
  END_VAR

  (* 1. Which sources are left? *)
  UseA := NOT FeedA.Lost AND (CB102.Closed OR NOT CB102.CannotClose);
  UseB := NOT FeedB.Lost AND (CB202.Closed OR NOT CB202.CannotClose);
  Out1 := G1.Failed OR (CB2704.CannotClose AND NOT CB2704.Closed);
  Out2 := G2.Failed OR (CB2804.CannotClose AND NOT CB2804.Closed);
  GeneratorLeft := NOT (Out1 AND Out2);

  (* 2. Go on to the next step. Give the sequence up if a step takes too long, or on leaving auto. *)
  StepDone := Running <> Idle AND NOT BreakerMoving AND NOT AwaitEngine;
  IF StepDone THEN
    StepNumber := StepNumber + 1;
  END_IF;
  StepTimer(IN := Running <> Idle AND NOT StepDone, PT := SEL(AwaitEngine, BreakerStepTime, EngineStepTime));
  StepOverdue := (StepOverdue AND NOT ResetPulse) OR StepTimer.Q;
  IF StepTimer.Q OR NOT Auto THEN
    Running := Idle;
  END_IF;

  (* 3. Give the step's orders. Every sequence opens before it closes. *)
  Order := NoOrders;
  AwaitEngine := FALSE;
  Finished := FALSE;
  CASE Running OF
    ToNormal:
      CASE StepNumber OF
        1: Order.CB302 := Open; Order.CB402 := Open; Order.CB2604 := Open;
        2: Order.CB102 := Close;
        3: Order.CB202 := Close;
      END_CASE;

    ToFeedA:
      CASE StepNumber OF
        1: Order.CB202 := Open; Order.CB302 := Open; Order.CB402 := Open;
        2: Order.CB102 := Close;
        3: IF CB102.Closed THEN Order.CB2604 := Close; END_IF;
      END_CASE;

    ToFeedB:
      CASE StepNumber OF
        1: Order.CB102 := Open; Order.CB302 := Open; Order.CB402 := Open;
        2: Order.CB202 := Close;
        3: IF CB202.Closed THEN Order.CB2604 := Close; END_IF;
      END_CASE;

    ToGenerators:
      CASE StepNumber OF
        1: // Cut off what is dead. The tie stays as it is if step 8 will need it.
          IF NOT UseA THEN Order.CB102 := Open; END_IF;
          IF NOT UseB THEN Order.CB202 := Open; END_IF;
          IF Out1 THEN Order.CB2704 := Open; END_IF;
          IF Out2 THEN Order.CB2804 := Open; END_IF;
          IF NOT (CB302.CannotClose OR CB402.CannotClose) THEN Order.CB2604 := Open; END_IF;
        2: // Start both, and wait for the first. Never start while the utility cannot be cut off.
          IF CB102.FailedToOpen OR CB202.FailedToOpen OR NOT GeneratorLeft THEN
            Finished := TRUE;
          ELSE
            Order.Engines := Start;
            AwaitEngine := NOT ((G1.Ready AND NOT Out1) OR (G2.Ready AND NOT Out2));
          END_IF;
        3: // A feed that still works is given up only now.
          Order.CB102 := Open; Order.CB202 := Open;
        4: Order.CB2704 := Close;
        5: Order.CB2804 := Close; // Its interlock refuses if G1 has the bus
        6: Order.CB302 := Close;
        7: Order.CB402 := Close;
        8: // If just one of those two has closed, the tie takes power to the other bus.
          IF CB302.Closed XOR CB402.Closed THEN Order.CB2604 := Close; END_IF;
        9: Finished := TRUE;
      END_CASE;
  END_CASE;

  (* The three sequences to utility power end alike: they release a generator that feeds no bus. *)
  IF Running <> Idle AND Running <> ToGenerators THEN
    CASE StepNumber OF
      4:
        IF CB302.Clear AND CB402.Clear THEN
          Order.CB2704 := Open; Order.CB2804 := Open; Order.Engines := Stop;
        END_IF;
      5: Finished := TRUE;
    END_CASE;
  END_IF;

  (* 4. End the sequence. The fallback must see which one it was, so Running is cleared last. *)
  IF Finished THEN
    IF (Running = ToFeedA OR Running = ToFeedB) AND CB2604.CannotClose AND NOT CB2604.Closed THEN
      TieFailed := TRUE;
      Due := Due OR GeneratorLeft;
    END_IF;
    Running := Idle;
  END_IF;

  (* 5. Choose the next. Exactly one of these triggers holds at any time. *)
  IF NOT UseA AND NOT UseB THEN
    Wanted := ToGenerators;
  ELSIF UseA AND NOT UseB THEN
    Wanted := ToFeedA;
  ELSIF UseB AND NOT UseA THEN
    Wanted := ToFeedB;
  ELSIF UseA AND UseB THEN
    Wanted := ToNormal;
  END_IF;

  IF Wanted <> Plan OR ResetPulse OR NOT Auto THEN
    Plan := Wanted;
    TieFailed := FALSE;
    Due := TRUE;
  END_IF;
  Due := Due OR NewFault;

  IF Due AND Auto AND Running = Idle THEN
    IF TieFailed AND GeneratorLeft AND Plan <> ToNormal THEN
      Running := ToGenerators;
    ELSE
      Running := Plan;
    END_IF;
    StepNumber := 0;
    Due := FALSE;
  END_IF;

  (* 6. Name the state. A closed breaker is not enough: there must be power behind it. *)
  OnA := CB102.Closed AND NOT FeedA.Lost;
  OnB := CB202.Closed AND NOT FeedB.Lost;
  OnGenerator := (CB2704.Closed AND G1.Ready) OR (CB2804.Closed AND G2.Ready);

  (* What a sequence passes through on its way is no state. *)
  IF Running = Idle THEN
    IF OnGenerator AND CB302.Closed AND CB402.Closed THEN
      State := GP_SplitFeed;
    ELSIF OnGenerator AND (CB302.Closed OR CB402.Closed) THEN
      State := GP_SingleFeed;
    ELSIF OnA AND OnB THEN
      State := NP_Normal;
    ELSIF OnA THEN
      State := SEL(CB2604.Closed, NP_AOnly, NP_AFeedB);
    ELSIF OnB THEN
      State := SEL(CB2604.Closed, NP_BOnly, NP_BFeedA);
    ELSE
      State := PlantDark;
    END_IF;
  END_IF;
END_PROGRAM
