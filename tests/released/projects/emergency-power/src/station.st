(* What the two programs share: types, times, wiring and devices. *)

TYPE
  (* Where the plant's power comes from. NP is normal power, and GP is generator power. *)
  SupplyState : (
    Unknown,       // Until the first sequence has ended
    NP_Normal,     // Each feed has its own bus
    NP_AFeedB,     // Feed A has both, through the tie
    NP_BFeedA,
    NP_AOnly,      // Feed A has its own bus, and the other is dead
    NP_BOnly,
    GP_SplitFeed,  // A generator has both buses, through CB302 and CB402
    GP_SingleFeed, // A generator feeds through just one of them
    PlantDark
  );

  Sequence : (Idle, ToNormal, ToFeedA, ToFeedB, ToGenerators);
  BreakerOrder : (Stay, Open, Close);
  EngineOrder : (Keep, Start, Stop);

  (* What one step of a sequence asks of the devices. *)
  Orders : STRUCT
    CB102, CB202, CB302, CB402, CB2604, CB2704, CB2804 : BreakerOrder;
    Engines : EngineOrder;
  END_STRUCT;
END_TYPE

CONFIGURATION Station
  VAR_GLOBAL CONSTANT
    LossTime : TIME := T#2s;    // A shorter dip of a feed is ridden through
    ReturnTime : TIME := T#30s; // A feed must be back for this long to be trusted
    CoolDownTime : TIME := T#1m;
    SelectorTime : TIME := T#1s;

    (* A step must outlast the device that it waits for. Otherwise the sequence is given up
       before the device's alarm can lead to a fallback. *)
    FeedbackTime : TIME := T#2s;
    BreakerStepTime : TIME := T#3s;
    StartTime : TIME := T#15s;
    EngineStepTime : TIME := T#20s;
  END_VAR

  VAR_GLOBAL
    (* Two auxiliary contacts and a lockout relay for each breaker *)
    CB102_IsClosed AT %IX0.0 : BOOL;   CB102_IsOpen AT %IX1.0 : BOOL;   CB102_Lockout AT %IX2.0 : BOOL;
    CB202_IsClosed AT %IX0.1 : BOOL;   CB202_IsOpen AT %IX1.1 : BOOL;   CB202_Lockout AT %IX2.1 : BOOL;
    CB302_IsClosed AT %IX0.2 : BOOL;   CB302_IsOpen AT %IX1.2 : BOOL;   CB302_Lockout AT %IX2.2 : BOOL;
    CB402_IsClosed AT %IX0.3 : BOOL;   CB402_IsOpen AT %IX1.3 : BOOL;   CB402_Lockout AT %IX2.3 : BOOL;
    CB2604_IsClosed AT %IX0.4 : BOOL;  CB2604_IsOpen AT %IX1.4 : BOOL;  CB2604_Lockout AT %IX2.4 : BOOL;
    CB2704_IsClosed AT %IX0.5 : BOOL;  CB2704_IsOpen AT %IX1.5 : BOOL;  CB2704_Lockout AT %IX2.5 : BOOL;
    CB2804_IsClosed AT %IX0.6 : BOOL;  CB2804_IsOpen AT %IX1.6 : BOOL;  CB2804_Lockout AT %IX2.6 : BOOL;

    (* Voltage relays, and the operator's desk *)
    FeedA_Voltage AT %IX3.0 : BOOL;
    FeedB_Voltage AT %IX3.1 : BOOL;
    G1_Voltage AT %IX3.2 : BOOL;
    G2_Voltage AT %IX3.3 : BOOL;
    SelectAuto AT %IX3.4 : BOOL := TRUE;
    SelectManual AT %IX3.5 : BOOL;
    ResetButton AT %IX3.6 : BOOL;

    (* Two coils for each breaker *)
    CB102_Close AT %QX0.0 : BOOL;   CB102_Open AT %QX1.0 : BOOL;
    CB202_Close AT %QX0.1 : BOOL;   CB202_Open AT %QX1.1 : BOOL;
    CB302_Close AT %QX0.2 : BOOL;   CB302_Open AT %QX1.2 : BOOL;
    CB402_Close AT %QX0.3 : BOOL;   CB402_Open AT %QX1.3 : BOOL;
    CB2604_Close AT %QX0.4 : BOOL;  CB2604_Open AT %QX1.4 : BOOL;
    CB2704_Close AT %QX0.5 : BOOL;  CB2704_Open AT %QX1.5 : BOOL;
    CB2804_Close AT %QX0.6 : BOOL;  CB2804_Open AT %QX1.6 : BOOL;

    G1_Run AT %QX2.0 : BOOL;
    G2_Run AT %QX2.1 : BOOL;
    AlarmLamp AT %QX2.2 : BOOL;
  END_VAR

  VAR_GLOBAL
    (* Written by Switchgear *)
    FeedA, FeedB : UtilityFeed;
    G1, G2 : Generator;
    CB102, CB202, CB302, CB402, CB2604, CB2704, CB2804 : Breaker;
    Auto, Manual, SelectorFault : BOOL;
    ResetPulse : BOOL;    // TRUE for one scan
    NewFault : BOOL;      // TRUE for one scan
    BreakerMoving : BOOL;

    (* Written by Sequencer *)
    State : SupplyState;
    Running : Sequence;
    Order : Orders;
    StepOverdue : BOOL;
  END_VAR

  RESOURCE Cpu ON PLC
    TASK Control(INTERVAL := T#20ms, PRIORITY := 1);
    (* In this order, so that the sequencer always sees the devices' answer to its last orders. *)
    PROGRAM gear WITH Control : Switchgear;
    PROGRAM transfer WITH Control : Sequencer;
  END_RESOURCE
END_CONFIGURATION
