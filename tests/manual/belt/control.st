PROGRAM Sorter
  VAR PartSeen AT %IX0.0 : BOOL; Run AT %QX0.0 : BOOL; Push AT %QX0.1 : BOOL; Stroke : TP; END_VAR
  Stroke(IN := PartSeen, PT := T#1s, Q => Push);
  Run := NOT Push;
END_PROGRAM
