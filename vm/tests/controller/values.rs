//! What expressions compute, at the edges. Each row is tried as a constant, and through variables.

use scanrig_lang::{Dialect, Options, Sources};

use crate::Rig;

/// Rows of `declarations | result type | expression | value`.
fn check_in(dialect: Dialect, rows: &str) {
    let mut options = Options::default();
    options.rules = dialect.rules();
    for row in rows.lines().filter(|row| !row.trim().is_empty()) {
        let [declarations, ty, expression, expected] =
            row.split(" | ").map(str::trim).collect::<Vec<_>>()[..]
        else {
            panic!("{row}")
        };
        for section in ["VAR", "VAR CONSTANT"] {
            let source = format!(
                "PROGRAM P {section} {declarations}; END_VAR VAR result : {ty}; END_VAR result := {expression}; END_PROGRAM"
            );
            assert_eq!(
                Rig::with_options(&source, &options).cycles(1).get("result"),
                expected,
                "{row} in {section}"
            );
        }
    }
}

fn check(rows: &str) {
    check_in(Dialect::Standard, rows);
}

#[test]
fn intermediate_results_are_wide_and_stores_wrap() {
    check(
        "
        a : INT := 30000 | INT | (a + a) / 2 | 30000
        a : INT := 30000 | INT | a + a | -5536
        a : INT := 30000 | DINT | a + a | 60000
        a : INT := 30000 | DINT | INT_TO_DINT(a + a) | -5536
        a : USINT := 1 | BOOL | a - 2 < 0 | TRUE
        a : UINT := 65535 | UINT | a * a / 65535 | 65535
        a : BYTE := 16#F0 | BOOL | (NOT a) = 16#0F | TRUE
        a : DINT := -2147483648; b : DINT := -1 | DINT | a / b | -2147483648
        a : LINT := -9223372036854775808; b : LINT := -1 | LINT | a / b + a MOD b | -9223372036854775808
        a : INT := -1; b : UINT := 65535 | BOOL | a < b | TRUE
        a : SINT := -128 | SINT | ABS(a) | -128",
    );
}

#[test]
fn text_beyond_the_range_of_a_type_gives_no_small_number() {
    check(
        "
        s : STRING := '4.0E39' | BOOL | STRING_TO_REAL(s) > 3.4E38 | TRUE
        s : STRING := '-4.0E39 V' | BOOL | STRING_TO_REAL(s) < -3.4E38 | TRUE
        s : STRING := 'REAL#4.0E39' | BOOL | STRING_TO_REAL(s) > 3.4E38 | TRUE
        s : WSTRING := \"1e400\" | BOOL | WSTRING_TO_LREAL(s) > 1.7E308 | TRUE
        s : STRING := '1000000000000000000000000000000000000000' | BOOL | STRING_TO_REAL(s) > 3.4E38 | TRUE
        s : STRING := '4.0E39' | BOOL | STRING_TO_LREAL(s) = 4.0E39 | TRUE
        s : STRING := '1_2.5e+1e7' | REAL | STRING_TO_REAL(s) | 125.0
        s : STRING := '-.5e-' | REAL | STRING_TO_REAL(s) | -0.5
        s : STRING := '-e5' | REAL | STRING_TO_REAL(s) | 0.0
        s : STRING := '500' | USINT | STRING_TO_USINT(s) | 244
        s : STRING := '18446744073709551615' | ULINT | STRING_TO_ULINT(s) | 18446744073709551615
        s : STRING := '18446744073709551617' | ULINT | STRING_TO_ULINT(s) | 18446744073709551615
        s : STRING := '-18446744073709551617' | INT | STRING_TO_INT(s) | -32768
        s : WSTRING := \"16#1_0000_0000_0000_0001\" | DINT | WSTRING_TO_DINT(s) | 2147483647
        s : STRING := 'T#999999d' | BOOL | STRING_TO_TIME(s) > T#106751d | TRUE
        s : STRING := 'T#-99999999999999999999ms' | BOOL | STRING_TO_TIME(s) < T#-106751d | TRUE
        s : STRING := 'D#9999-12-31' | DATE | STRING_TO_DATE(s) | D#2262-04-11
        s : STRING := 'DT#0001-01-01-00:00:00' | BOOL | STRING_TO_DT(s) < DT#1678-01-01-00:00:00 | TRUE",
    );
    check_in(
        Dialect::Codesys,
        "
        s : STRING := 'T#50d' | TIME | STRING_TO_TIME(s) | T#49d17h2m47s295ms
        s : STRING := 'LTIME#50d' | BOOL | STRING_TO_LTIME(s) = LTIME#50d | TRUE
        s : STRING := 'D#2200-01-01' | DATE | STRING_TO_DATE(s) | D#2106-02-07
        s : STRING := 'D#1969-12-31' | DATE | STRING_TO_DATE(s) | D#1970-01-01",
    );
}

#[test]
fn a_literal_that_wraps_around_in_32_bits_gets_a_warning() {
    let warnings = |dialect: Dialect, statement: &str| {
        let mut sources = Sources::default();
        let file = sources
            .add("p.st", format!("PROGRAM P VAR t : TIME; d : DATE; END_VAR {statement}; END_PROGRAM"));
        let mut options = Options::default();
        options.rules = dialect.rules();
        let diagnostics = scanrig_lang::compile(&mut sources, &[file], &options).diagnostics;
        diagnostics.iter().filter(|warning| warning.message().contains("has 32 bits")).count()
    };
    for statement in ["t := T#50d", "d := D#2200-01-01", "d := D#1969-12-31"] {
        assert_eq!([Dialect::Codesys, Dialect::Standard].map(|dialect| warnings(dialect, statement)), [1, 0]);
    }
    assert_eq!(warnings(Dialect::Codesys, "t := T#49d + T#-5s; d := D#2106-02-07"), 0);
}

#[test]
fn shifts_past_the_width_give_zero() {
    check(
        "
        a : BYTE := 255; n : INT := 8 | BYTE | SHL(a, n) | 0
        a : DWORD := 1; n : INT := 32 | DWORD | SHL(a, n) OR SHR(a, n) | 0
        a : LWORD := 1; n : INT := -1 | LWORD | SHL(a, n) | 0
        a : WORD := 16#8001; n : INT := 17 | WORD | ROL(a, n) | 3
        a : INT := 1 | INT | BYTE_TO_INT(ROL(16#81, a)) | 3
        n : INT := 40 | LWORD | SHL(1, n) | 1099511627776",
    );
}

#[test]
fn reals_convert_alike_on_every_host() {
    check(
        "
        x : REAL := 2.5 | INT | REAL_TO_INT(x) * 10 + REAL_TO_INT(x + 1.0) | 24
        x : LREAL := 1.0e30 | LINT | LREAL_TO_LINT(x) | 9223372036854775807
        x : LREAL := 1.8e19 | ULINT | LREAL_TO_ULINT(x) | 18000000000000000000
        x : REAL := 40000.0 | INT | REAL_TO_INT(x) | -25536
        x : REAL := 0.0 | DINT | REAL_TO_DINT(x / x) | 0
        x : REAL := 0.0 | BOOL | x / x <> x / x | TRUE
        x : REAL := -2.9 | INT | TRUNC(x) | -2
        x : LREAL := 1.0 | LREAL | 4.0 * ATAN(x) | 3.141592653589793
        x : REAL := 1.0e20 | STRING | REAL_TO_STRING(x) | '1.0e20'",
    );
}

#[test]
fn dialects_differ_as_the_table_says() {
    check_in(Dialect::Codesys, "x : REAL := -2.5 | INT | REAL_TO_INT(x) | -3");
    check_in(
        Dialect::OpenPlc,
        "t : TIME := T#2500ms | REAL | TIME_TO_REAL(t) + INT_TO_REAL(TIME_TO_INT(t)) | 4.5",
    );
    check_in(Dialect::OpenPlc, "n : INT := 3 | TIME | INT_TO_TIME(n) | T#3s");
}

#[test]
fn strings_keep_within_their_bounds() {
    check(
        r#"
        s : STRING := 'abc' | STRING | CONCAT(LEFT(s, -1), MID(s, 2, 9), RIGHT(s, 99)) | 'abc'
        s : STRING := 'abc' | STRING | INSERT(s, '-', 99) | 'abc-'
        s : STRING := 'abc' | STRING | REPLACE(s, 'XY', 1, 2) | 'aXYc'
        s : STRING := 'abcabc' | INT | FIND(s, 'ca') * 10 + FIND(s, '') | 30
        s : STRING := 'abc' | STRING | MAX(s, 'abd', 'ab') | 'abd'
        s : STRING := ' -12x' | INT | STRING_TO_INT(s) | -12
        s : STRING := '16#FF' | WORD | STRING_TO_WORD(s) | 255
        s : STRING := '2.5 bar' | REAL | STRING_TO_REAL(s) | 2.5
        s : STRING := 'né' | WSTRING | CONCAT(STRING_TO_WSTRING(s), "€") | "né€"
        s : WSTRING := "$0100" | BOOL | s > "$00FF" | TRUE"#,
    );
}

#[test]
fn times_and_dates() {
    check(
        "
        t : TOD := TOD#23:30:00 | TOD | ADD_TOD_TIME(t, T#1h) | TOD#00:30:00
        d : DT := DT#1969-12-31-23:00:00 | DATE | DT_TO_DATE(d) | D#1969-12-31
        d : DT := DT#2024-02-29-13:05:09.25 | TOD | DATE_AND_TIME_TO_TIME_OF_DAY(d) | TOD#13:05:09.250
        d : DATE := D#2024-02-29 | DT | CONCAT_DATE_TOD(d, TOD#01:02:03) | DT#2024-02-29-01:02:03
        d : DATE := D#1970-01-02 | UDINT | DATE_TO_UDINT(d) | 86400
        t : TIME := T#1s | TIME | MULTIME(t, 1.5) + DIVTIME(t, 4) | T#1s750ms
        s : STRING := 'D#2024-02-29' | STRING | DATE_TO_STRING(STRING_TO_DATE(s)) | 'D#2024-02-29'",
    );
}

#[test]
fn functions_take_any_number_of_inputs() {
    check(
        "
        a : INT := 2 | BOOL | GT(3, a, 1) AND NOT GT(3, a, 2) | TRUE
        a : INT := 2 | INT | ADD(IN3 := 1, IN1 := a, IN2 := 10) * MUL_INT(a, a, a) | 104
        a : INT := 2 | INT | LIMIT(MN := -5, IN := a) | 0
        a : BOOL := TRUE | BOOL | XOR(a, a, NOT(IN := a)) | FALSE
        a : INT := 2 | INT | DIV(EN := FALSE, IN1 := a, IN2 := a - 2) | 0",
    );
}

#[test]
fn operands_are_evaluated_from_left_to_right() {
    let mut rig = Rig::new(
        "FUNCTION Bump : INT VAR_IN_OUT n : INT; END_VAR n := n + 10; Bump := n; END_FUNCTION
        PROGRAM P VAR n : INT := 1; r : INT; END_VAR r := n + Bump(n) + n; END_PROGRAM",
    );
    assert_eq!(rig.cycles(1).get("r"), "23");
}

#[test]
fn a_flat_chain_is_no_nesting() {
    let source = format!(
        "PROGRAM P VAR n : DINT := 1; r : DINT; END_VAR r := n{}; END_PROGRAM",
        " + n".repeat(10_000)
    );
    assert_eq!(Rig::new(&source).cycles(1).get("r"), "10001");
}

#[test]
fn nesting_up_to_the_limit_runs() {
    let (open, close) = ("IF n > 0 THEN ".repeat(250), "END_IF; ".repeat(250));
    let value = format!("{}n{}", "-ABS(1 + ".repeat(250), ")".repeat(250));
    let mut rig = Rig::new(&format!(
        "PROGRAM P VAR n : DINT := 1; r : DINT; END_VAR {open} r := {value}; {close} END_PROGRAM"
    ));
    assert_eq!(rig.cycles(1).get("r"), "-1");
}

#[test]
fn a_loop_that_ends_at_a_limit_of_64_bits_ends() {
    let mut rig = Rig::new(
        "PROGRAM P VAR i : LINT; u : ULINT; step : LINT := -4; a, b : INT; END_VAR
        FOR i := -9223372036854775800 TO -9223372036854775808 BY step DO a := a + 1; END_FOR;
        FOR u := 18446744073709551613 TO 18446744073709551615 DO b := b + 1; END_FOR; END_PROGRAM",
    );
    assert_eq!(rig.cycles(1).get("a b"), "3 3");
}
