PROGRAM Main
VAR
  n : INT;
  r : REFERENCE TO INT;
  before, after : BOOL;
END_VAR
  r REF= n;
  before := __ISVALIDREF(r);
  r REF= NULL;
  after := __ISVALIDREF(r);
END_PROGRAM
