//! The rows above a table's header, and columns that write by mistake.

use super::Bench;

const SOURCE: &str = "FUNCTION_BLOCK Motor VAR_INPUT a : BOOL; END_VAR VAR_OUTPUT q : BOOL; END_VAR q := a;
    END_FUNCTION_BLOCK
    PROGRAM main VAR a, q : BOOL; n : INT; END_VAR q := NOT a; n := n + 1; END_PROGRAM";

#[test]
fn rows_above_the_unit_line_are_titles() {
    let mut bench = Bench::new(SOURCE);
    for title in
        ["Motor tests", "Unit tests", "Unit tests of the motor", "Unit main", "Motor,rev 2", "Motor,\n,"]
    {
        for table in ["a,CHECK q\n1,1", "CHECK q\n0"] {
            let ran = bench.table(&format!("{title}\nUNIT Motor\n{table}"));
            assert_eq!(ran.problems, [""; 0], "{title}");
            assert!(ran.outcomes[0].passed() && ran.outcomes[0].checks == 1, "{title}");
        }
    }
}

#[test]
fn a_step_called_unit_is_a_row() {
    let ran = Bench::new(SOURCE).table("STEP,a,CHECK q\nUnit Motor,,\nnext,1,0");
    assert!(ran.problems.is_empty() && ran.outcomes[0].passed());
}

#[test]
fn a_column_that_looks_like_an_expected_value_but_writes_is_warned_of() {
    let mut bench = Bench::new(SOURCE);
    let overwrites = "this column writes `n`, which the program writes too";
    for (table, warnings) in [
        ("n,WAIT,n,CHECK q\n1,1 C,99,1", vec![overwrites]),
        ("a,WAIT,n\n1,1 C,99", vec![overwrites]),
        ("a,CHECK q,a\n1,0,1", vec!["this column writes `a`, but no scan or check comes after it"]),
        ("STEP,a,CHECK q,a\npress,1,0,0", vec![]),
        ("a,WAIT,a,CHECK q\n1,1 C,0,1", vec![]),
        ("n,WAIT,n,WAIT,CHECK n\n1,1 C,5,1 C,6", vec![]),
        ("n,WAIT,n\n1,1 C,2", vec![]),
    ] {
        assert_eq!(bench.table(table).problems, warnings, "{table}");
    }
}
