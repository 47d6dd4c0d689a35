//! The moves that have a goal: temporary breakpoints, `until`, `goto` and `rerun`.

use super::*;

const MILLISECOND: i64 = 1_000_000;

fn line(number: usize) -> Place {
    Place::Named(format!("plant.st:{number}"))
}

#[test]
fn a_temporary_breakpoint_stops_once() {
    let mut session = session();
    run(&mut session, Command::BreakOnce { place: line(9), condition: Some("slow.total = 3".into()) });
    let events = run(&mut session, forward(Advance::Continue));
    assert!(matches!(events[..], [Event::Stopped(_), Event::BreakpointChanged(1, BreakpointChange::Delete)]));
    assert_eq!(integer(&mut session, "fast.total"), 30);
    assert!(session.breakpoints().is_empty());
}

#[test]
fn until_leaves_no_breakpoint_and_yields_to_those_of_the_user() {
    let mut session = session();
    let until = || Command::Until { place: line(9), condition: Some("slow.total = 4".into()) };
    run(&mut session, break_at("plant.st:8", Some("slow.total = 2")));
    assert!(matches!(stop_in(&run(&mut session, until())).halt, Halt::Hit(hits) if hits[0].number == 1));
    assert!(matches!(stop_in(&run(&mut session, until())).halt, Halt::Arrived));
    assert_eq!(integer(&mut session, "fast.total"), 40);
    assert_eq!(session.debugger().breakpoints().len(), 1);
}

#[test]
fn goto_goes_either_way_and_passes_breakpoints() {
    let mut session = session();
    run(&mut session, break_at("plant.st:8", None));
    let goals = [
        (Duration::Time(1000 * MILLISECOND), 100),
        (Duration::Cycles(7), 7),
        (Duration::Time(35 * MILLISECOND), 4),
        (Duration::Cycles(200), 200),
        (Duration::Time(0), 0),
    ];
    for (goal, cycles) in goals {
        assert!(matches!(stop_in(&run(&mut session, Command::GoTo(goal))).halt, Halt::Arrived));
        assert_eq!(integer(&mut session, "slow.total"), cycles, "{goal}");
    }
    assert_eq!(session.breakpoints()[0].hits, 0);
    // The scan that is in progress has started at that very time, so it is undone.
    run(&mut session, forward(Advance::Continue));
    run(&mut session, Command::GoTo(Duration::Time(0)));
    assert_eq!(session.position(), Position::BeforeFirstScan);
    assert!(session.execute(Command::GoTo(Duration::Cycles(u64::MAX))).is_err());
}

#[test]
fn rerun_stops_at_breakpoints_and_then_goes_on_with_the_test() {
    const SCRIPT: &str =
        "TEST t\nASSIGN parts 2\nWAIT 2 C\nASSIGN parts 5\nWAIT 25 MS\nCHECK EQ share 0\nASSIGN parts 1\n";
    let mut session =
        Session::new(workspace_with(PLANT, SCRIPT), Arc::default()).expect("it can be debugged");
    assert!(matches!(session.execute(Command::Rerun), Err(Error::NoTestToRerun)));
    let failed_at = stop_in(&run(&mut session, Command::RunTest(0))).position;
    run(&mut session, break_at("plant.st:9", Some("slow.total = 2")));
    assert!(matches!(stop_in(&run(&mut session, Command::Rerun)).halt, Halt::Hit(_)));
    assert_eq!(integer(&mut session, "parts"), 2);

    let events = run(&mut session, forward(Advance::Continue));
    assert!(matches!(&events[0], Event::TestRan(outcome) if !outcome.passed()));
    assert!(matches!(stop_in(&events).halt, Halt::RecordedEnd));
    assert_eq!(stop_in(&events).position, failed_at);
    assert_eq!(integer(&mut session, "share"), 10);
}

#[test]
fn a_write_during_a_rerun_ends_the_test() {
    let mut session = session();
    run(&mut session, Command::RunTest(0));
    run(&mut session, Command::BreakOnce { place: line(9), condition: None });
    run(&mut session, Command::Rerun);
    run(&mut session, assign("parts", "2"));
    assert!(matches!(stop_in(&run(&mut session, forward(Advance::Cycles(9)))).halt, Halt::Arrived));
    assert_eq!(integer(&mut session, "slow.total"), 9);
}
