(* A 4-20 mA transmitter on a card that reads 0-20 mA as 0 to 4095.
   A true zero still gives 819, so a broken wire can be told from an empty tank. *)
FUNCTION_BLOCK AnalogInput
  VAR_INPUT
    Raw : INT;
    Span : REAL;       (* The value at 20 mA *)
    HighLimit : REAL;
  END_VAR
  VAR_OUTPUT
    Value : REAL;      (* With a broken wire, the last good one *)
    High, Broken : BOOL;
  END_VAR
  VAR CONSTANT
    AT_2_MA : INT := 410;
    AT_4_MA : INT := 819;
    AT_20_MA : INT := 4095;
  END_VAR
  Broken := Raw < AT_2_MA;
  IF NOT Broken THEN
    Value := Span * INT_TO_REAL(Raw - AT_4_MA) / INT_TO_REAL(AT_20_MA - AT_4_MA);
  END_IF;
  (* The alarm goes 2% of the span below where it came, so that it does not chatter. *)
  High := Value > HighLimit OR (High AND Value > HighLimit - 0.02 * Span);
END_FUNCTION_BLOCK

(* A PID controller whose output is 0 to 100%. Unlike the standard PID block, it does not wind up. *)
FUNCTION_BLOCK LimitedPid
  VAR_INPUT
    Enable : BOOL;
    Setpoint, Actual : REAL;
    Gain : REAL;          (* Percent for each unit of error *)
    Ti : REAL := 1.0;     (* The integral time, in seconds like the next two *)
    Td : REAL;            (* The derivative time *)
    Period : REAL := 0.1; (* That of the calling task *)
  END_VAR
  VAR_OUTPUT
    Out : REAL;
  END_VAR
  VAR
    Error, Integral, Slope, Previous : REAL;
  END_VAR
  (* The slope is the measurement's, so a new setpoint gives no kick. It is smoothed against noise. *)
  Slope := Slope + 0.2 * ((Actual - Previous) / Period - Slope);
  Previous := Actual;
  IF Enable THEN
    Error := Setpoint - Actual;
    Integral := LIMIT(0.0, Integral + Gain * Error * Period / Ti, 100.0);
    Out := LIMIT(0.0, Gain * (Error - Td * Slope) + Integral, 100.0);
  ELSE
    Integral := 0.0;
    Out := 0.0;
  END_IF;
END_FUNCTION_BLOCK
