(* The gate's controller. The tours under tests/ come from the specification and test this block, but for
   the last, which covers the whole controller and so can run on a device:

   scanrig generate tour . --unit GateSpecification --target Gate -o tests/shortest-tour.csv
   scanrig generate tour . --unit GateSpecification --target Gate -o tests/single-change-tour.csv --single-change
   scanrig generate tour . -o tests/entrance-tour.csv --single-change
   scanrig test . --skew 0.02 --repeat 200 *)
FUNCTION_BLOCK Gate
  VAR_INPUT IsClosed, IsOpen, Remote, Vehicle : BOOL; END_VAR
  VAR_OUTPUT Close, Open : BOOL; END_VAR

  Open := (Open OR Remote OR (Vehicle AND NOT IsClosed)) AND NOT IsOpen;
  Close := NOT Open AND NOT IsClosed AND NOT Remote AND NOT Vehicle;
END_FUNCTION_BLOCK

PROGRAM Entrance
  VAR
    ClosedSwitch AT %IX0.0 : BOOL;
    OpenSwitch AT %IX0.1 : BOOL;
    RemoteControl AT %IX0.2 : BOOL;
    VehicleSensor AT %IX0.3 : BOOL;
    CloseMotor AT %QX0.0 : BOOL;
    OpenMotor AT %QX0.1 : BOOL;
  END_VAR
  VAR Barrier : Gate; END_VAR

  Barrier(IsClosed := ClosedSwitch, IsOpen := OpenSwitch, Remote := RemoteControl, Vehicle := VehicleSensor,
          Close => CloseMotor, Open => OpenMotor);
END_PROGRAM
