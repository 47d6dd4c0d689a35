(* A motor with a sealed-in start and a latched overload. *)
PROGRAM Starter
  VAR
    Start AT %IX0.0 : BOOL;
    Stop AT %IX0.1 : BOOL;
    Overload AT %IX0.2 : BOOL;
    Motor AT %QX0.0 : BOOL;
    Fault AT %QX0.1 : BOOL;
  END_VAR
  Fault := Overload OR (Fault AND NOT Stop);
  Motor := (Start OR Motor) AND NOT Stop AND NOT Fault;
END_PROGRAM
