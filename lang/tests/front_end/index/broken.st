TYPE Point : STRUCT x : INT; END_STRUCT; END_TYPE

FUNCTION Twice : INT
    VAR_INPUT value : INT; END_VAR
    Twice := 2 * value;
END_FUNCTION

PROGRAM Main
    VAR
        points : ARRAY[1..3] OF Point;
        count : INT;
        lost : Missing := count;
        text : STRING;
    END_VAR
    nowhere := count;
    points[nowhere].x := Twice(value := text);
    count := Unknown(points[9].x) + lost;
    count := 1 + ;
    IF count THEN text := count; END_IF;
    CASE text OF 1: count := Twice(count); END_CASE;
    count := Twice(count;
    text := text;
END_PROGRAM

PROGRAM Main
    Twice(1);
END_PROGRAM
