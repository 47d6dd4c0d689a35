PROGRAM Slips
  VAR
    a, b : INT
    run : BOOL;
    then : INT;
    t : TON;
    c INT;
  END_VAR
  a = 1;
  b := a + ;
  IF a == 1 THEN b := 2; END_IF;
  IF run
    b := c
  END_IF;
  t(IN := run, PT := 5s);
  WHILE a != b DO a := a + 1; END_WHILE;
  FOR a := 1 TO DO b := missing; END_FOR;
  b := (a + 1;
END_PROGRAM

PROGRAM Unclosed
  VAR a : INT; END_VAR
  IF a > 0 THEN
    CASE a OF
      1: a := 2;
    END_CASE;
END_PROGRAM

PROGRAM Stray
  VAR a : INT; s : STRING; END_VAR
  a := 1;
  END_IF;
  s := 'open;
END_PROGRAM

FUNCTON Misspelt : INT
END_FUNCTION
