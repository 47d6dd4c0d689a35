(* The switchgear and the engines, as the controller finds them. Tests cause outages and faults here,
   and judge the controller by what really conducts, whatever its contacts say. *)

PROGRAM Site
  VAR
    OutageA, OutageB : BOOL; // Set by a test or on the panel
    CB102, CB202, CB302, CB402, CB2604, CB2704, CB2804 : SIM_BREAKER;
    G1, G2 : SIM_MOTOR;

    BusA, BusB, GeneratorBus : BOOL; // Live
    Paralleled : BOOL;               // Two sources are joined, be they live or not
    G1Live, G2Live, IntoA, IntoB : BOOL;
  END_VAR

  FeedA_Voltage := NOT OutageA;
  FeedB_Voltage := NOT OutageB;

  (* STUCK keeps an engine from starting, and OVERLOAD stalls it. *)
  G1(RUN := G1_Run, SPIN_UP := T#8s);
  G2(RUN := G2_Run, SPIN_UP := T#9s);
  G1Live := G1.POWERED AND G1.SPEED >= 0.95;
  G2Live := G2.POWERED AND G2.SPEED >= 0.95;
  G1_Voltage := G1Live AND G1.RUNNING;
  G2_Voltage := G2Live AND G2.RUNNING;

  (* TRIP stands for a breaker's lockout relay. *)
  CB102_Lockout := CB102.TRIP;
  CB202_Lockout := CB202.TRIP;
  CB302_Lockout := CB302.TRIP;
  CB402_Lockout := CB402.TRIP;
  CB2604_Lockout := CB2604.TRIP;
  CB2704_Lockout := CB2704.TRIP;
  CB2804_Lockout := CB2804.TRIP;

  (* The close coil of each utility breaker is wired through the lockout relay of its neighbour. *)
  CB102(CLOSE := CB102_Close AND NOT CB302.TRIP, OPEN := CB102_Open, START_CLOSED := TRUE,
        CLOSED => CB102_IsClosed, OPENED => CB102_IsOpen);
  CB202(CLOSE := CB202_Close AND NOT CB402.TRIP, OPEN := CB202_Open, START_CLOSED := TRUE,
        CLOSED => CB202_IsClosed, OPENED => CB202_IsOpen);
  CB302(CLOSE := CB302_Close, OPEN := CB302_Open, CLOSED => CB302_IsClosed, OPENED => CB302_IsOpen);
  CB402(CLOSE := CB402_Close, OPEN := CB402_Open, CLOSED => CB402_IsClosed, OPENED => CB402_IsOpen);
  CB2604(CLOSE := CB2604_Close, OPEN := CB2604_Open, CLOSED => CB2604_IsClosed, OPENED => CB2604_IsOpen);
  CB2704(CLOSE := CB2704_Close, OPEN := CB2704_Open, CLOSED => CB2704_IsClosed, OPENED => CB2704_IsOpen);
  CB2804(CLOSE := CB2804_Close, OPEN := CB2804_Open, CLOSED => CB2804_IsClosed, OPENED => CB2804_IsOpen);

  GeneratorBus := (G1Live AND CB2704.CONDUCTS) OR (G2Live AND CB2804.CONDUCTS);
  IntoA := (CB102.CONDUCTS AND NOT OutageA) OR (CB302.CONDUCTS AND GeneratorBus);
  IntoB := (CB202.CONDUCTS AND NOT OutageB) OR (CB402.CONDUCTS AND GeneratorBus);
  BusA := IntoA OR (IntoB AND CB2604.CONDUCTS);
  BusB := IntoB OR (IntoA AND CB2604.CONDUCTS);

  Paralleled := (CB102.CONDUCTS AND CB302.CONDUCTS)
                OR (CB202.CONDUCTS AND CB402.CONDUCTS)
                OR (CB2704.CONDUCTS AND CB2804.CONDUCTS)
                OR (CB2604.CONDUCTS AND (CB102.CONDUCTS OR CB302.CONDUCTS) AND (CB202.CONDUCTS OR CB402.CONDUCTS));
END_PROGRAM
