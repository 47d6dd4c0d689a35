(* A simulated belt conveyor, and the devices that stand beside it, for plant programs.
   Places are measured from the start of the belt, in any one unit. Two places within 1.0E-4 count as the same,
   so that a rounding error never costs a scan. *)

(* A belt that carries up to 32 parts. Part 1 is the farthest from the start, and part N lies from REAR[N] to FRONT[N].
   A rising FEED lays a part at FEED_AT. With a PITCH, another follows after each PITCH of travel while FEED stays on.
   Parts queue behind a STOP at STOP_AT, and behind part 1 in a JAM. A part leaves when all of it is past an end. *)
FUNCTION_BLOCK SIM_BELT
  VAR_INPUT
    RUN, REVERSE : BOOL;
    SPEED : REAL := 200.0;
    LENGTH : REAL := 2000.0;
    FEED : BOOL;
    FEED_AT, PITCH : REAL;
    PART_LENGTH : REAL := 100.0;
    PART_KIND : INT;
    STOP : BOOL;
    STOP_AT : REAL;
    STUCK, SLOW, JAM : BOOL;
    SLOW_BY : REAL := 4.0;
  END_VAR
  VAR_OUTPUT
    COUNT : INT;
    FRONT, REAR : ARRAY[1..32] OF LREAL;
    KIND : ARRAY[1..32] OF INT;
    DELIVERED, RETURNED, REFUSED : DINT;
    DELIVERS : BOOL;
    DELIVERED_KIND : INT;
    VELOCITY : REAL;
    DISTANCE : LREAL;
  END_VAR
  VAR
    CLOCK : __CLOCK;
    WAS_FED : BOOL;
    SINCE_FEED : LREAL;
    MOVED : ARRAY[1..32] OF LREAL;  (* How far each part has moved in this call *)
  END_VAR
  VAR_TEMP N : INT; WAY, STRETCH : LREAL; END_VAR

  (* Lays a new part on the belt, if there is room for it. *)
  METHOD PRIVATE __LAY
    VAR N, PLACE : INT; HEAD : LREAL; END_VAR
    HEAD := REAL_TO_LREAL(FEED_AT) + MAX(PART_LENGTH, 0.0);
    PLACE := 1;
    FOR N := 1 TO COUNT DO
      IF REAR[N] >= HEAD - 1.0E-4 THEN
        PLACE := N + 1;
      ELSIF FRONT[N] > FEED_AT + 1.0E-4 THEN
        PLACE := 0;
        EXIT;
      END_IF;
    END_FOR;
    IF PLACE = 0 OR COUNT = 32 THEN
      REFUSED := REFUSED + 1;
      RETURN;
    END_IF;
    FOR N := COUNT TO PLACE BY -1 DO
      __COPY(N, N + 1);
    END_FOR;
    COUNT := COUNT + 1;
    FRONT[PLACE] := HEAD;
    REAR[PLACE] := FEED_AT;
    KIND[PLACE] := PART_KIND;
    MOVED[PLACE] := 0.0;
  END_METHOD

  (* Moves each part by WAY, or as far as it can go. The leading part moves first, and so makes room for the next. *)
  METHOD PRIVATE __CARRY
    VAR_INPUT WAY : LREAL; END_VAR
    VAR I, N : INT; ROOM : LREAL; END_VAR
    FOR I := 1 TO COUNT DO
      ROOM := ABS(WAY);
      IF WAY > 0.0 THEN
        N := I;
        IF I > 1 THEN ROOM := MIN(ROOM, REAR[N - 1] - FRONT[N]); END_IF;
        IF STOP AND FRONT[N] <= STOP_AT + 1.0E-4 THEN ROOM := MIN(ROOM, STOP_AT - FRONT[N]); END_IF;
      ELSE
        N := COUNT + 1 - I;
        IF I > 1 THEN ROOM := MIN(ROOM, REAR[N] - FRONT[N + 1]); END_IF;
        IF STOP AND REAR[N] >= STOP_AT - 1.0E-4 THEN ROOM := MIN(ROOM, REAR[N] - STOP_AT); END_IF;
      END_IF;
      IF ROOM > 0.0 AND NOT (JAM AND N = 1) THEN
        ROOM := SEL(WAY > 0.0, -ROOM, ROOM);
        FRONT[N] := FRONT[N] + ROOM;
        REAR[N] := REAR[N] + ROOM;
        MOVED[N] := MOVED[N] + ROOM;
      END_IF;
    END_FOR;
    WHILE WAY > 0.0 AND COUNT > 0 AND REAR[1] >= LENGTH - 1.0E-4 DO
      DELIVERED := DELIVERED + 1;
      DELIVERS := TRUE;
      DELIVERED_KIND := KIND[1];
      __REMOVE(1);
    END_WHILE;
    WHILE WAY < 0.0 AND COUNT > 0 AND FRONT[MAX(COUNT, 1)] <= 1.0E-4 DO
      RETURNED := RETURNED + 1;
      __REMOVE(COUNT);
    END_WHILE;
  END_METHOD

  (* The first part that has covered PLACE at any time since the call before the last one, or 0. *)
  METHOD __PASSING : INT
    VAR_INPUT PLACE : LREAL; END_VAR
    VAR N : INT; END_VAR
    __PASSING := 0;
    FOR N := COUNT TO 1 BY -1 DO
      IF REAR[N] - MAX(MOVED[N], 0.0) <= PLACE + 1.0E-4 AND FRONT[N] - MIN(MOVED[N], 0.0) >= PLACE - 1.0E-4 THEN
        __PASSING := N;
      END_IF;
    END_FOR;
  END_METHOD

  METHOD __REMOVE
    VAR_INPUT PART : INT; END_VAR
    VAR N : INT; END_VAR
    FOR N := PART + 1 TO COUNT DO
      __COPY(N, N - 1);
    END_FOR;
    FRONT[COUNT] := 0.0;
    REAR[COUNT] := 0.0;
    KIND[COUNT] := 0;
    COUNT := COUNT - 1;
  END_METHOD

  METHOD PRIVATE __COPY
    VAR_INPUT SOURCE, TARGET : INT; END_VAR
    FRONT[TARGET] := FRONT[SOURCE];
    REAR[TARGET] := REAR[SOURCE];
    KIND[TARGET] := KIND[SOURCE];
    MOVED[TARGET] := MOVED[SOURCE];
  END_METHOD

  CLOCK();
  DELIVERS := FALSE;
  FOR N := 1 TO COUNT DO
    MOVED[N] := 0.0;
  END_FOR;
  IF FEED AND NOT WAS_FED THEN
    __LAY();
    SINCE_FEED := 0.0;
  END_IF;
  WAS_FED := FEED;
  VELOCITY := SEL(RUN, 0.0, SEL(REVERSE, SPEED, -SPEED) * LREAL_TO_REAL(__PACE(1.0, STUCK, SLOW, SLOW_BY)));
  WAY := VELOCITY * CLOCK.SECONDS;
  DISTANCE := DISTANCE + WAY;
  (* The way is divided at each new part, so that the parts are exactly one PITCH apart at any interval. *)
  IF FEED AND PITCH > 0.0 THEN
    FOR N := 1 TO 32 DO
      STRETCH := MAX(PITCH - SINCE_FEED, 0.0);
      IF WAY = 0.0 OR STRETCH > ABS(WAY) + 1.0E-4 THEN EXIT; END_IF;
      STRETCH := LIMIT(-STRETCH, WAY, STRETCH);
      __CARRY(STRETCH);
      __LAY();
      SINCE_FEED := 0.0;
      WAY := WAY - STRETCH;
    END_FOR;
    SINCE_FEED := SINCE_FEED + ABS(WAY);
  END_IF;
  IF WAY <> 0.0 THEN
    __CARRY(WAY);
  END_IF;
END_FUNCTION_BLOCK

(* A photo-eye at POSITION on a belt. KIND is that of the part in its beam, or 0. A DIRTY lens always detects a part.
   Like a real input, it misses a part that passes between two calls. *)
FUNCTION_BLOCK SIM_PHOTO_EYE
  VAR_IN_OUT BELT : SIM_BELT; END_VAR
  VAR_INPUT POSITION : REAL; STUCK, BROKEN_WIRE, DIRTY : BOOL; END_VAR
  VAR_OUTPUT DETECTS, CLEAR : BOOL; KIND : INT; END_VAR
  VAR COVERED : BOOL; END_VAR
  VAR_TEMP N : INT; END_VAR
  IF NOT STUCK THEN
    COVERED := DIRTY;
    KIND := 0;
    FOR N := BELT.COUNT TO 1 BY -1 DO
      IF BELT.REAR[N] <= POSITION + 1.0E-4 AND BELT.FRONT[N] >= POSITION - 1.0E-4 THEN
        COVERED := TRUE;
        KIND := BELT.KIND[N];
      END_IF;
    END_FOR;
  END_IF;
  DETECTS := COVERED AND NOT BROKEN_WIRE;
  CLEAR := NOT COVERED AND NOT BROKEN_WIRE;
END_FUNCTION_BLOCK

(* A pusher, a gripper or a hand at POSITION. While TAKE is on, it takes each part off the belt that comes there.
   TAKES is on for the call in which it takes a part, and KIND is that of the last part taken. *)
FUNCTION_BLOCK SIM_DIVERTER
  VAR_IN_OUT BELT : SIM_BELT; END_VAR
  VAR_INPUT POSITION : REAL; TAKE : BOOL; END_VAR
  VAR_OUTPUT TAKES : BOOL; TAKEN : DINT; KIND : INT; END_VAR
  VAR_TEMP PART : INT; END_VAR
  TAKES := FALSE;
  WHILE TAKE DO
    PART := BELT.__PASSING(POSITION);
    IF PART = 0 THEN EXIT; END_IF;
    TAKES := TRUE;
    TAKEN := TAKEN + 1;
    KIND := BELT.KIND[PART];
    BELT.__REMOVE(PART);
  END_WHILE;
END_FUNCTION_BLOCK
