(* Wires the devices to the inputs and outputs, and holds the interlocks.
   These apply to the sequencer and to the operator alike. *)

PROGRAM Switchgear
  VAR
    SelectorTimer : TON;
    ResetEdge : R_TRIG;
    Faults, KnownFaults : INT;
  END_VAR

  (* The selector has a contact for each position. With both or neither, nobody is in command. *)
  Auto := SelectAuto AND NOT SelectManual;
  Manual := SelectManual AND NOT SelectAuto;
  SelectorTimer(IN := NOT (Auto OR Manual), PT := SelectorTime, Q => SelectorFault);

  (* One reset for each press, so that a jammed button cannot wipe alarms as they come. *)
  ResetEdge(CLK := ResetButton, Q => ResetPulse);

  FeedA(Voltage := FeedA_Voltage);
  FeedB(Voltage := FeedB_Voltage);
  G1(Request := Order.Engines, Voltage := G1_Voltage, Run => G1_Run);
  G2(Request := Order.Engines, Voltage := G2_Voltage, Run => G2_Run);

  (* A source may take a bus if no other source reaches it, directly or through the tie.
     Each call sees the calls above it, so two breakers cannot both slip through in one scan. *)
  CB102(Request := Order.CB102,
        Permit := CB302.Clear AND (CB2604.Clear OR (CB202.Clear AND CB402.Clear)),
        Inhibit := CB302_Lockout,
        IsClosed := CB102_IsClosed, IsOpen := CB102_IsOpen, Lockout := CB102_Lockout,
        CloseCoil => CB102_Close, OpenCoil => CB102_Open);
  CB202(Request := Order.CB202,
        Permit := CB402.Clear AND (CB2604.Clear OR (CB102.Clear AND CB302.Clear)),
        Inhibit := CB402_Lockout,
        IsClosed := CB202_IsClosed, IsOpen := CB202_IsOpen, Lockout := CB202_Lockout,
        CloseCoil => CB202_Close, OpenCoil => CB202_Open);
  CB302(Request := Order.CB302,
        Permit := CB102.Clear AND (CB2604.Clear OR (CB202.Clear AND CB402.Clear)),
        IsClosed := CB302_IsClosed, IsOpen := CB302_IsOpen, Lockout := CB302_Lockout,
        CloseCoil => CB302_Close, OpenCoil => CB302_Open);
  CB402(Request := Order.CB402,
        Permit := CB202.Clear AND (CB2604.Clear OR (CB102.Clear AND CB302.Clear)),
        IsClosed := CB402_IsClosed, IsOpen := CB402_IsOpen, Lockout := CB402_Lockout,
        CloseCoil => CB402_Close, OpenCoil => CB402_Open);

  (* The tie may close if one of the buses has no source of its own. *)
  CB2604(Request := Order.CB2604,
         Permit := (CB102.Clear AND CB302.Clear) OR (CB202.Clear AND CB402.Clear),
         IsClosed := CB2604_IsClosed, IsOpen := CB2604_IsOpen, Lockout := CB2604_Lockout,
         CloseCoil => CB2604_Close, OpenCoil => CB2604_Open);

  (* There is no synchroniser, so the generator bus takes one generator at a time. *)
  CB2704(Request := Order.CB2704,
         Permit := G1.Ready AND CB2804.Clear,
         IsClosed := CB2704_IsClosed, IsOpen := CB2704_IsOpen, Lockout := CB2704_Lockout,
         CloseCoil => CB2704_Close, OpenCoil => CB2704_Open);
  CB2804(Request := Order.CB2804,
         Permit := G2.Ready AND CB2704.Clear,
         IsClosed := CB2804_IsClosed, IsOpen := CB2804_IsOpen, Lockout := CB2804_Lockout,
         CloseCoil => CB2804_Close, OpenCoil => CB2804_Open);

  BreakerMoving := CB102.Moving OR CB202.Moving OR CB302.Moving OR CB402.Moving
                   OR CB2604.Moving OR CB2704.Moving OR CB2804.Moving;

  (* Faults are counted, so that a second one is noticed while the first still stands. *)
  Faults := BOOL_TO_INT(CB102.Faulty) + BOOL_TO_INT(CB202.Faulty) + BOOL_TO_INT(CB302.Faulty)
            + BOOL_TO_INT(CB402.Faulty) + BOOL_TO_INT(CB2604.Faulty) + BOOL_TO_INT(CB2704.Faulty)
            + BOOL_TO_INT(CB2804.Faulty) + BOOL_TO_INT(G1.Failed) + BOOL_TO_INT(G2.Failed);
  NewFault := Faults > KnownFaults;
  KnownFaults := Faults;
  AlarmLamp := Faults > 0 OR SelectorFault OR StepOverdue;
END_PROGRAM
