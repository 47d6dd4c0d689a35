PROGRAM Lists
  VAR ready : BOOL; count : INT; text : STRING; timer : TON; END_VAR
  ST count
  LD ready
  ADD 1
  LD count
  JMPC done
  LD ready
  AND( count
  GT 3
  )
  JMPCN finish
  CAL count
  LD count
  S ready
  CAL timer(IN := ready, PRESET := T#1s)
  LD text
  Trim 3
done:
  LD 1
  ST 2
done:
  RET
END_PROGRAM
