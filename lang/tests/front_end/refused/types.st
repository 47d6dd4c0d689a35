TYPE
  Phase : (Idle, Filling);
  Mode : (Idle, Manual);
  Percent : INT(0..100);
  Point : STRUCT x, y : INT; END_STRUCT;
END_TYPE

PROGRAM Mixed
  VAR
    n : INT; d : DINT; r : REAL; b : BOOL; s : STRING; t : TIME; w : WORD;
    phase : Phase; mode : Mode; level : Percent; p : Point; a : ARRAY[1..3] OF INT;
  END_VAR
  n := r;
  n := 40000;
  n := d;
  level := 101;
  t := 5;
  s := s + 'x';
  b := n AND b;
  IF n THEN EXIT; END_IF;
  phase := Filing;
  b := phase = mode;
  n := Idle;
  p.z := a[4] + n[1];
  b := w.16;
  t := T#5x + D#2023-02-30;
  CASE n OF 1..5: ; 5: ; d: ; END_CASE;
  FOR r := 1 TO 2 DO END_FOR;
END_PROGRAM
