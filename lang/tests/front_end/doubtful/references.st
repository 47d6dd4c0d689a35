TYPE Holder : STRUCT size : INT; link : REF_TO INT; END_STRUCT END_TYPE
VAR_GLOBAL kept : POINTER TO INT; END_VAR

FUNCTION Seven : INT Seven := 7; END_FUNCTION

FUNCTION_BLOCK Reader
VAR_INPUT from1 : POINTER TO INT; END_VAR
VAR n : INT; END_VAR
PROPERTY Count : INT GET Count := n; END_GET END_PROPERTY
METHOD Own : REF_TO INT Own := REF(n); END_METHOD
METHOD Borrow
VAR scratch : INT; END_VAR
  from1 := ADR(scratch); // warns: `scratch`
END_METHOD
METHOD BorrowAndGiveBack
VAR scratch : INT; END_VAR
  from1 := ADR(scratch);
  n := from1^;
  from1 := NULL;
END_METHOD
END_FUNCTION_BLOCK

FUNCTION Escapes : REF_TO INT
VAR_INPUT given : INT; END_VAR
VAR_OUTPUT out : POINTER TO INT; whole : Holder; END_VAR
VAR_IN_OUT lasting : INT; slot : REF_TO INT; END_VAR
VAR row : ARRAY[1..4] OF INT; p : POINTER TO INT; h : Holder; END_VAR
  Escapes := REF(given); // warns: `given`
  p := ADR(row[2]);
  p^ := 1;
  out := p + 2; // warns: `row`
  kept := ADR(row); // warns: `row`
  slot := REF(row[1]); // warns: `row`
  slot := REF(lasting);
  h.link := REF(given);
  whole := h; // warns: `given`
END_FUNCTION

FUNCTION Everyday : DINT
VAR a, b : ARRAY[1..4] OF INT; first, last : POINTER TO INT; END_VAR
  MEMCPY(ADR(a), ADR(b), SIZEOF(a));
  first := ADR(a[1]);
  last := ADR(a[4]);
  Everyday := last - first + first^;
END_FUNCTION

FUNCTION Local : INT
VAR n : INT; r : REF_TO INT; END_VAR
VAR many : ARRAY[1..2] OF REFERENCE TO INT; END_VAR // warns: inside an array
  r := REF(n); // warns: forbids REF
  Local := r^;
END_FUNCTION

PROGRAM Main
VAR n : INT; b : BOOL; x : REAL; r : REF_TO INT; p : POINTER TO INT; s : POINTER TO STRING; END_VAR
VAR alias : REFERENCE TO INT; reader : Reader; row : ARRAY[0..1] OF INT; wide : LWORD; void : PVOID := NULL; END_VAR
VAR zero : INT := NULL; END_VAR // warns: NULL
VAR CONSTANT LIMIT1 : INT := 3; END_VAR
VAR_TEMP brief : INT; END_VAR
  p := ADR(5); // warns: ADR needs a variable
  p := ADR(Seven()); // warns: ADR needs a variable
  p := ADR(reader.Count); // warns: ADR needs a variable
  s := ADR('text'); // warns: ADR needs a variable
  r := REF(-n); // warns: REF needs a variable
  alias REF= n + 1; // warns: REFERENCE TO needs a variable
  alias REF= Seven(); // warns: REFERENCE TO needs a variable
  r := REF(LIMIT1); // warns: `LIMIT1` is constant
  p := ADR(LIMIT1);
  alias REF= row[1];
  alias REF= NULL;
  r := REF(reader.Own()^);
  reader(from1 := ADR(brief));
  b := r + 1 = r; // warns: `+` works on the address
  b := r < r; // warns: `<` works on the address
  wide := r; // warns: gets the address
  b := r = NULL OR NULL <> p OR p + 1 > p OR EQ(p, NULL) OR void = NULL;
  p := SEL(b, NULL, p);
  b := NULL; // warns: NULL
  x := NULL; // warns: NULL
  n := n + NULL; // warns: NULL
  n := -NULL; // warns: NULL
  b := n = NULL; // warns: NULL
  b := NULL <> n; // warns: NULL
  n := row[NULL]; // warns: NULL
  n := MAX(n, NULL); // warns: NULL
  n := SEL(b, n, NULL); // warns: NULL
  IF NULL THEN n := 0; END_IF; // warns: NULL
  r := REF(brief); // warns: `brief`
END_PROGRAM
