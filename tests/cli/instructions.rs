//! IL, beyond the cases in `tests/language`.

use crate::Folder;

/// `;` ends a line in `code`.
fn listed(code: &str) -> Folder {
    let source = format!(
        "FUNCTION Scale : INT VAR_INPUT v : INT; k : INT := 10; END_VAR\nLD v\nMUL k\nST Scale\nEND_FUNCTION
        PROGRAM Main VAR a, b, q : BOOL; m, n : INT; w : WORD; counter : CTU; latch : SR; timer : TON; END_VAR\n{}\nEND_PROGRAM",
        code.replace(';', "\n")
    );
    Folder::new().with("main.il", source)
}

#[test]
fn logic_with_every_modifier() {
    for (code, truth) in [
        ("LD a; AND b; ST q", "0001"),
        ("LD a; & b; STN q", "1110"),
        ("LD a; ANDN b; ST q", "0100"),
        ("LD a; &N b; ST q", "0100"),
        ("LDN a; OR b; ST q", "1011"),
        ("LD a; ORN b; ST q", "1101"),
        ("LD a; XOR b; NOT; ST q", "1001"),
        ("LD a; XORN b; ST q", "1001"),
        ("LD a; ANDN( b; OR( FALSE; ); ); ST q", "0100"),
        ("LD a; OR(; LDN b; AND TRUE; ); ST q", "1101"),
        ("LD a; S q; LD b; R q", "0100"),
    ] {
        listed(code).traces("standard", "a=0101 b=0011", &format!("q={truth}"));
    }
    listed("LDN w; AND 16#00FF; XORN 16#FFF0; ST w").traces("standard", "", "w=240,0");
}

#[test]
fn arithmetic_and_comparisons() {
    listed("LD m; ADD 9; SUB( m; MUL 3; ); MUL 4; DIV 2; MOD 5; ST n").traces(
        "standard",
        "m=0125",
        "n=3,4,0,-2",
    );
    for (operator, truth) in
        [("GT", "001"), ("GE", "011"), ("EQ", "010"), ("NE", "101"), ("LE", "110"), ("LT", "100")]
    {
        listed(&format!("LD m; {operator} 5; ST q")).traces("standard", "m=456", &format!("q={truth}"));
    }
}

#[test]
fn the_result_is_a_value_and_no_reference() {
    listed("LD m; ADD( 1; ST m; ); ST n").traces("standard", "m=57", "n=68 m=11");
}

#[test]
fn the_result_crosses_a_jump() {
    listed("LD a; JMPC high; LD m; JMP store; high: LD m; MUL 2; store:; ADD 1; ST n").traces(
        "standard",
        "a=01 m=33",
        "n=47",
    );
    listed("LD 0; ST n; again: LD n; ADD 2; ST n; GE m; JMPCN again").traces("standard", "m=17", "n=28");
}

#[test]
fn returns() {
    listed("LD 1; ST n; LD a; RETC; LD 2; ST n; LD b; RETCN; LD 3; ST n; RET; LD 4; ST n").traces(
        "standard",
        "a=100 b=001",
        "n=123",
    );
}

#[test]
fn every_way_to_call_a_block() {
    for code in [
        "CAL counter(CU := a, PV := 2); LD counter.CV; ST n",
        "CAL counter(; CU := a,; PV := 2,; CV => n; )",
        "CAL counter(; CU := (; LD a; AND TRUE; ),; PV := 2,; CV => n; )",
        "CAL counter(a, FALSE, 2); LD counter.CV; ST n",
        "LD a; ST counter.CU; LD 2; ST counter.PV; CAL counter; LD counter.CV; ST n",
        "LD 2; PV counter; LD a; CU counter; LD counter.CV; ST n",
        "LD a; CALC counter(CU := TRUE, PV := 2); LD a; CALCN counter(CU := FALSE); LD counter.CV; ST n",
    ] {
        listed(code).traces("standard", "a=01101", "n=01112");
    }
    listed("LD a; S1 latch; LD b; R latch; LD latch.Q1; ST q").traces("standard", "a=1000 b=0010", "q=1100");
    listed("LD T#20ms; PT timer; LD a; IN timer; LD timer.Q; ST q").traces("standard", "a=1110", "q=0010");
}

#[test]
fn every_way_to_call_a_function() {
    for code in [
        "LD m; Scale 3; ST n",
        "Scale(; v := m,; k := 3; ); ST n",
        "LD 0; LIMIT m, 9; MUL 3; ST n",
        "LD 7; CAL Scale(v := m, k := 3); ST n",
    ] {
        listed(code).traces("standard", "m=12", "n=36");
    }
    listed("LD m; INT_TO_REAL; SQRT; REAL_TO_INT; ST n").traces("standard", "m=49", "n=23");
}
