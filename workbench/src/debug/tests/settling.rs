//! `continue` ends when the program has settled, and never while something can still happen.

use super::*;

const END: &str = "\nEND_PROGRAM\n";

fn session_of(source: &str) -> Session {
    Session::new(bare_workspace(&format!("{source}{END}")), Arc::default())
        .expect("the program can be debugged")
}

#[track_caller]
fn halt_of(session: &mut Session) -> Halt {
    stop_in(&run(session, forward(Advance::Continue))).halt
}

fn cycle(session: &Session) -> u64 {
    session.debugger().clock().cycle
}

#[test]
fn a_program_at_rest_ends_the_run_and_a_write_wakes_it() {
    let mut session =
        session_of("PROGRAM P VAR go : BOOL; n : INT; END_VAR\nIF go AND n < 300 THEN n := n + 1; END_IF;");
    assert!(matches!(halt_of(&mut session), Halt::Settled));
    assert!(cycle(&session) < 20);
    run(&mut session, assign("go", "TRUE"));
    assert!(matches!(halt_of(&mut session), Halt::Settled));
    assert_eq!(integer(&mut session, "n"), 300);
}

#[test]
fn a_running_timer_is_waited_for() {
    let mut session = session_of(
        "PROGRAM P VAR t : TON; n : INT; END_VAR\nt(IN := TRUE, PT := T#20m);\nIF t.Q THEN n := 7; END_IF;",
    );
    assert!(matches!(halt_of(&mut session), Halt::Settled));
    assert_eq!(integer(&mut session, "n"), 7);
}

#[test]
fn a_program_that_waits_for_the_clock_without_a_variable_is_waited_for() {
    let mut session = session_of("PROGRAM P VAR n : INT; END_VAR\nIF TIME() > T#10m THEN n := 7; END_IF;");
    assert!(matches!(halt_of(&mut session), Halt::Settled));
    assert_eq!(integer(&mut session, "n"), 7);
}

#[test]
fn a_chart_that_is_stuck_settles_although_its_step_grows_older() {
    let mut session = session_of(
        "PROGRAM P VAR go : BOOL; END_VAR
        INITIAL_STEP First : END_STEP TRANSITION FROM First TO Second := First.T > T#1m; END_TRANSITION
        STEP Second : END_STEP TRANSITION FROM Second TO First := go; END_TRANSITION",
    );
    assert!(matches!(halt_of(&mut session), Halt::Settled));
    assert_eq!(integer(&mut session, "BOOL_TO_INT(Second.X)"), 1);
}

#[test]
fn a_program_that_keeps_changing_never_settles() {
    for body in ["n := n + 1;", "b := NOT b;", "r := r + 1.0;", "t(IN := NOT t.Q, PT := T#30s);"] {
        let source = format!(
            "PROGRAM P VAR n : LINT; b : BOOL; r : LREAL; t : TON; END_VAR\n{body}\nIF TIME() < T#0s THEN n := 0; END_IF;"
        );
        let mut session = session_of(&source);
        run(&mut session, break_at("plant.st:3", Some("TIME() >= T#5m")));
        assert!(matches!(halt_of(&mut session), Halt::Hit(_)), "{body}");
    }
    // Without a breakpoint to keep it going, only the fault after 32,767 cycles ends this run.
    let mut session = session_of(
        "PROGRAM P VAR n : LINT; a : INT; END_VAR\nn := n + 1;\nIF n = 32767 THEN a := 1 / a; END_IF;",
    );
    assert!(matches!(halt_of(&mut session), Halt::Fault(_)));
}

#[test]
fn a_breakpoint_that_can_still_stop_keeps_the_run_going() {
    const STILL: &str = "PROGRAM P VAR n : INT; END_VAR\nn := 1;";
    let mut session = session_of(STILL);
    run(&mut session, break_at("plant.st:2", Some("TIME() >= T#1m")));
    assert!(matches!(halt_of(&mut session), Halt::Hit(_)));
    assert_eq!(cycle(&session), 6001);

    let mut session = session_of(STILL);
    run(&mut session, break_at("plant.st:2", None));
    run(
        &mut session,
        Command::ChangeBreakpoints(Selection::All, BreakpointChange::Ignore(Ignore::Next(5000))),
    );
    assert!(matches!(halt_of(&mut session), Halt::Hit(_)));
    assert_eq!(cycle(&session), 5001);

    // This variable holds the time only in the middle of the scan.
    let mut session = session_of("PROGRAM P VAR now : TIME; END_VAR\nnow := TIME();\nnow := T#0s;");
    run(&mut session, break_at("plant.st:3", Some("now >= T#1m")));
    assert!(matches!(halt_of(&mut session), Halt::Hit(_)));

    let mut session = session_of(STILL);
    run(&mut session, break_at("plant.st:2", Some("n = 2")));
    assert!(matches!(halt_of(&mut session), Halt::Settled));
}

#[test]
fn a_rule_or_a_recorded_write_that_lies_ahead_keeps_the_run_going() {
    const GATE: &str = "PROGRAM P VAR go : BOOL; n : INT; END_VAR\nIF go THEN\nn := 1;\nEND_IF;";
    let mut session = session_of(GATE);
    run(&mut session, instruction("AT 30 S SET go"));
    run(&mut session, break_at("plant.st:3", None));
    assert!(matches!(halt_of(&mut session), Halt::Hit(_)));

    let mut session = session_of(GATE);
    for line in ["WAIT 30 S", "SET go"] {
        run(&mut session, instruction(line));
    }
    run(&mut session, Command::GoTo(Duration::Time(0)));
    assert!(matches!(halt_of(&mut session), Halt::Settled));
    assert_eq!(integer(&mut session, "n"), 1);
}

#[test]
fn a_step_ends_in_a_program_without_statements() {
    let mut session = session_of("PROGRAM P VAR n : INT; END_VAR");
    assert!(matches!(session.execute(forward(Advance::Step)), Err(Error::NoStatements)));
    assert!(matches!(halt_of(&mut session), Halt::Settled));
}
