//! No TcUnit test is lost in silence.

use scanrig_lang::Dialect;

use super::{Bench, Ran};

const GOOD: &str = "FUNCTION_BLOCK Good EXTENDS TcUnit.FB_TestSuite
    TEST('t'); AssertTrue(TRUE, ''); TEST_FINISHED(); END_FUNCTION_BLOCK ";

fn run(source: &str) -> Ran {
    Bench::with(&format!("{GOOD}{source}"), |options, _| options.rules = Dialect::Codesys.rules()).run(&[])
}

fn failures(ran: &Ran) -> Vec<String> {
    let all = ran.outcomes.iter().flat_map(|outcome| outcome.failures.iter().map(move |own| (outcome, own)));
    all.map(|(outcome, failure)| format!("{}: {}", outcome.name, failure.summary)).collect()
}

fn warnings(ran: &Ran) -> Vec<&str> {
    let of_tests = ran.outcomes.iter().flat_map(|outcome| &outcome.warnings).map(|(_, message)| message);
    ran.problems.iter().chain(of_tests).map(|message| message.split(';').next().unwrap()).collect()
}

#[test]
fn a_suite_in_a_program_without_a_task_fails() {
    let ran = run("FUNCTION_BLOCK Group VAR inner : ARRAY[1..2] OF Good; END_VAR END_FUNCTION_BLOCK
        PROGRAM P1 VAR g : Good; END_VAR TcUnit.RUN(); END_PROGRAM
        PROGRAM P2 VAR all : Group; END_VAR TcUnit.RUN(); END_PROGRAM
        CONFIGURATION c TASK t(INTERVAL := T#10ms, PRIORITY := 0); PROGRAM i WITH t : P1; END_CONFIGURATION");
    assert_eq!(failures(&ran), ["P2.all.inner: the suite `Good` cannot run: no task runs `P2`"]);
    assert_eq!(warnings(&ran), [""; 0]);
}

#[test]
fn a_suite_with_an_unknown_base_fails() {
    for (base, body) in [("TcUnit.FB_TestSuit", ""), ("FB_Testsuites", ""), ("OurBase", "TEST('t');")] {
        let ran = run(&format!(
            "FUNCTION_BLOCK Bad EXTENDS {base} {body} END_FUNCTION_BLOCK
             FUNCTION_BLOCK Worse EXTENDS Bad END_FUNCTION_BLOCK
             FUNCTION_BLOCK Axis EXTENDS VendorAxis END_FUNCTION_BLOCK
             PROGRAM P VAR g : Good; w : Worse; a : Axis; END_VAR TcUnit.RUN(); END_PROGRAM"
        ));
        assert_eq!(failures(&ran), [format!("P.w: the suite `Worse` cannot run: unknown type `{base}`")]);
    }
}

#[test]
fn a_test_that_is_never_reached_is_named() {
    let ran = run("FUNCTION_BLOCK S EXTENDS TcUnit.FB_TestSuite VAR n : INT; END_VAR
          METHOD Forgotten TEST('forgotten'); TEST_FINISHED(); END_METHOD
          CASE n OF
            0: TEST('a'); n := 1;
            1: TEST('a'); AssertTrue(TRUE, ''); TEST_FINISHED(); n := 2;
            2: IF TEST_ORDERED('b') THEN TEST_FINISHED(); END_IF;
          END_CASE;
        END_FUNCTION_BLOCK
        FUNCTION_BLOCK NoBase TEST('loose'); END_FUNCTION_BLOCK
        PROGRAM P VAR g : Good; s : S; l : NoBase; END_VAR l(); TcUnit.RUN(); END_PROGRAM");
    let never = |call| format!("{call} was never reached, so that test did not run");
    assert_eq!(warnings(&ran), ["TEST('loose')", "TEST('forgotten')", "TEST_ORDERED('b')"].map(never));
    assert_eq!(failures(&ran), [""; 0]);
}

#[test]
fn a_suite_in_a_block_without_an_instance_is_named() {
    let ran = run(
        "FUNCTION_BLOCK Group VAR g : Good; END_VAR END_FUNCTION_BLOCK PROGRAM P TcUnit.RUN(); END_PROGRAM",
    );
    assert_eq!(warnings(&ran), ["the suite `Good` has no instance, so its tests never run"]);
}
