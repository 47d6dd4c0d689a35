//! DEFINE and DO.

use crate::reuse::{cell, detail};

const ENABLE: &str = "DEFINE enable axis limit
  SET axis.Enable
  WAIT UNTIL axis.Ready WITHIN limit
END
";

#[test]
fn an_argument_is_a_variable_with_members_or_a_duration() {
    let script =
        format!("{ENABLE}DO enable Drive[1], 2 S\nDO enable (Drive[2]), 3 C\ndo ENABLE Drive[4], T#1s");
    cell().passes_with(3, &script);
    let time = "DEFINE run time\nSET Start\nWAIT time\nWAIT 1 C\nCHECK Delay.ET = time\nEND\nDO run 1.5 S";
    cell().passes_with(1, time);
}

#[test]
fn an_expression_keeps_its_precedence() {
    let mut cell = cell();
    cell.passes_with(1, "DEFINE twice x y\nCHECK 2 * x = y\nEND\nASSIGN Level 3\nDO twice Level + 1, 8");
    cell.passes_with(1, "DEFINE less x\nCHECK 10 - x = 12\nEND\nDO less -2");
    cell.passes_with(1, "DEFINE no x\nCHECK NOT x\nEND\nDO no Start AND NOT Done");
    assert_eq!(cell.failures("DEFINE no x\nCHECK NOT x\nEND\nDO no Start OR NOT Done").len(), 1);
}

#[test]
fn keyword_forms_take_expressions_as_arguments() {
    let script = "DEFINE all x c\nCHECK EQ Level x\nCHECK NEAR x Level 1\nCHECK ISTRUE c\nEND\nDO all Count * 2, NOT Done";
    cell().passes_with(3, script);
}

#[test]
fn commas_in_brackets_and_strings_divide_no_arguments() {
    let script = "DEFINE put target value\nASSIGN target value\nEND
        DO put Grid[1, 2], MAX(3, 7)\nDO put Name, 'a, value'\nCHECK Grid[1,2] = 7 AND Name = 'a, value'";
    cell().passes_with(1, script);
}

#[test]
fn a_parameter_may_have_the_name_of_a_keyword_a_unit_or_a_member() {
    let script = "DEFINE go from to s within Enable set
          ASSIGN Level from
          RAMP Level TO to OVER s S
          WAIT UNTIL Level = to WITHIN within
          ASSIGN Drive[1].Enable Enable
          WHEN Drive[1].Ready SET set
          WAIT 1 C
        END
        DO go 1, 9, 2, 3 S, TRUE, Start\nCHECK Start";
    cell().passes_with(2, script);
}

#[test]
fn a_define_does_not_see_the_parameters_of_its_caller() {
    let script =
        "DEFINE inner\nCHECK Level = 0\nEND\nDEFINE outer Level\nCHECK Level = 5\nDO inner\nEND\nDO outer 5";
    cell().passes_with(2, script);
}

#[test]
fn a_failure_shows_the_chain_of_dos_and_the_line_as_it_is_written() {
    let mut cell = cell();
    let outcome = cell
        .script(&format!("{ENABLE}DEFINE all\nFOR n FROM 1 TO 4\nDO enable Drive[n], 1 S\nEND\nEND\nDO all"));
    let [failure] = &outcome.failures[..] else { panic!("{:?}", outcome.failures) };
    assert!(failure.summary.contains("Drive[3].Ready"), "{}", failure.summary);
    assert_eq!(cell.sources.slice(failure.span), "WAIT UNTIL axis.Ready WITHIN limit");
    let chain = ["DO enable Drive[3], 1 S (t.cptest:7)", "FOR n = 3 (t.cptest:6)", "DO all (t.cptest:10)"];
    assert_eq!(detail(failure, "in"), chain);
}

#[test]
fn a_rule_that_fails_later_shows_the_do_that_started_it() {
    let script = "DEFINE guard a\nNEVER a.Ready\nEND\nDO guard Drive[1]\nDO guard Drive[2]\nDO guard Drive[4]
        SET Drive[2].Enable\nWAIT 1 S";
    assert_eq!(detail(&cell().script(script).failures[0], "in"), ["DO guard Drive[2] (t.cptest:5)"]);
}

#[test]
fn a_rule_without_work_is_warned_of_with_its_chain() {
    let outcome = cell().script("DEFINE then a\nWHEN a CHECK Done\nEND\nDO then Start\nWAIT 1 S");
    assert_eq!(
        outcome.warnings[0].1,
        "this never fired, so it checked nothing; in DO then Start (t.cptest:4)"
    );
}

#[test]
fn a_trigger_can_do_a_define_that_does_not_wait() {
    let mut cell = cell();
    let define = "DEFINE note n\nASSIGN Level n\nCHECK Start\nEND\n";
    cell.passes_with(2, &format!("{define}SET Start\nWHEN Done DO note 7\nWAIT 3 S\nCHECK Level = 7"));
    let outcome = cell.script(&format!("{define}AT 1 S DO note 7\nWAIT 3 S"));
    assert_eq!(detail(&outcome.failures[0], "in"), ["DO note 7 (t.cptest:5)"]);
    assert_eq!(cell.marks("DEFINE slow\nWAIT 1 S\nEND\nAT 1 S DO slow"), ["2 instruction-misplaced WAIT"]);
}

#[test]
fn a_do_of_an_empty_define_is_no_check() {
    let outcome = cell().script("DEFINE nothing\nEND\nDO nothing");
    assert_eq!(outcome.run_warnings()[0].code().name(), "test-checks-nothing");
}

#[test]
fn a_refusal_points_at_the_parameter_and_quotes_the_do() {
    let mut cell = cell();
    let file = cell.script_file(&format!("{ENABLE}DO enable Drive[1], 1 S\nDO enable Driv[1], 1 S"));
    let problems = cell.diagnostics(&[file]);
    assert_eq!(cell.sources.slice(problems[0].span()), "axis");
    let (place, label) = &problems[0].related()[0];
    assert_eq!(
        (cell.sources.position(*place).unwrap().line, label.as_str()),
        (6, "in DO enable Driv[1], 1 S")
    );
}

#[test]
fn wrong_defines_and_dos_are_refused() {
    let mut cell = cell();
    for (script, marks) in [
        ("DO nothing", &["1 unknown-define nothing"][..]),
        ("DEFINE a x\nSET x\nEND\nDO a", &["4 arguments-wrong DO a"]),
        ("DEFINE a x\nSET x\nEND\nDO a Start Done", &["4 arguments-wrong Start Done"]),
        ("DEFINE a x\nCHECK x\nEND\nDO a Start) OR (TRUE", &["4 arguments-wrong Start) OR (TRUE"]),
        ("DEFINE a\nDO b\nEND\nDEFINE b\nDO a\nEND\nDO a", &["5 recursive-define a"]),
        ("DEFINE a\nEND\nDEFINE A\nEND\nDO a", &["3 said-twice-in-test A"]),
        ("DEFINE a x X\nEND", &["1 said-twice-in-test X"]),
        ("DEFINE a x\nCHECK Done\nEND\nDO a 1", &["1 parameter-not-used DEFINE a x"]),
        ("DEFINE a\nUNIT Doubler\nEND\nDO a", &["2 instruction-misplaced UNIT"]),
        ("REPEAT 2\nDEFINE a\nEND\nEND", &["2 instruction-misplaced DEFINE"]),
    ] {
        assert_eq!(cell.marks(script), marks, "{script}");
    }
}

#[test]
fn a_define_without_end_swallows_no_test() {
    let mut cell = cell();
    let file = cell.script_file("DEFINE a\nSET Start\nTEST one\nCHECK Done\nTEST two\nCHECK Done");
    assert_eq!(file.names(), ["t::one", "t::two"]);
    assert_eq!(cell.marks_in(&[file]), ["1 unmatched-repeat DEFINE a"]);
    assert_eq!(cell.script_file("DEFINE a\nSET Start\nCHECK Done").names(), ["t"]);
}

#[test]
fn a_define_that_nothing_uses_is_checked_too() {
    let mut cell = cell();
    for (body, marks) in [
        ("SET x.Enable\nWAIT x\nCHECK EQ x 5\nFOR k FROM 1 TO x\nSET Drive[k].Enable\nEND", &[][..]),
        ("SET x Strat", &["2 unknown-variable Strat"]),
        ("SEET x", &["2 unknown-test-instruction SEET"]),
        ("DO other x", &["2 unknown-define other"]),
        ("DO spare x", &["2 recursive-define spare"]),
        ("SET x\nSET Level", &["3 test-operand-wrong Level"]),
    ] {
        assert_eq!(cell.marks(&format!("DEFINE spare x\n{body}\nEND\nCHECK NOT Done")), marks, "{body}");
    }
    assert_eq!(cell.marks("DEFINE spare\nCHECK y = 0\nEND\nTEST a\nUNIT Doubler\nCHECK y = 0"), [""; 0]);
    assert_eq!(cell.marks("DEFINE spare\nSET Strat\nEND"), ["2 define-does-not-fit Strat"]);
}

#[test]
fn a_bomb_of_dos_is_refused_at_its_start() {
    let doubling = |body: fn(usize) -> String| {
        (1..60).map(|n| format!("DEFINE d{n} x\n{}END\n", body(n - 1))).collect::<String>()
    };
    let start = "DO d59 Level\nDEFINE d0 x\nCHECK x = 0\nEND\n";
    let many = doubling(|n| format!("DO d{n} x\nDO d{n} x\n"));
    assert_eq!(cell().marks(&format!("{start}{many}")), ["1 test-too-large DO d59 Level"]);
    let long = doubling(|n| format!("DO d{n} x + x\n"));
    assert!(
        matches!(&cell().marks(&format!("{start}{long}"))[..], [mark] if mark.contains("test-too-large DO"))
    );
}

#[test]
fn a_message_shows_an_argument_in_braces() {
    let outcome =
        cell().script("DEFINE say n\nLOG n is {n}, {m}\nCHECK Done, \"axis {n} is late\"\nEND\nDO say 4");
    assert_eq!(outcome.log[0].1, "n is 4, {m}");
    assert!(outcome.failures[0].summary.contains("axis 4 is late"));
}
