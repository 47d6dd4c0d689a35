//! The commands that only look: formats, displays, computed indexes, histories, forces, lists and profiles.

use scanrig_lang::{Elementary, Type};
use scanrig_vm::debugger::{Earlier, RecentChanges, Writer};

use super::*;

#[test]
fn integers_show_all_bits_of_their_type() {
    let shown =
        |radix: Radix, number: i128, ty: Elementary| radix.literal(&Value::Integer(number), &Type::from(ty));
    assert_eq!(shown(Radix::Hexadecimal, 192, Elementary::Word), "16#00C0");
    assert_eq!(shown(Radix::Binary, 192, Elementary::Byte), "2#1100_0000");
    assert_eq!(shown(Radix::Hexadecimal, -2, Elementary::Int), "16#FFFE");
    assert_eq!(shown(Radix::Hexadecimal, u64::MAX.into(), Elementary::Lword), "16#FFFFFFFFFFFFFFFF");
    assert_eq!(shown(Radix::Hexadecimal, 1_000_000_000, Elementary::Time), "T#1s");
    assert_eq!(shown(Radix::Decimal, -2, Elementary::Int), "-2");
}

#[test]
fn an_index_may_be_any_expression() {
    let source = "PROGRAM P VAR t : ARRAY[1..2, 0..3] OF TON; i : INT := 2; pick : ARRAY[1..2] OF INT := [0, 3]; END_VAR
        t[2, 3].PT := T#3s; END_PROGRAM";
    let mut session = Session::new(bare_workspace(source), Arc::default()).expect("it can be debugged");
    let element = tree(&mut session, "t[i, pick[MAX(i, 1)]]", 10);
    assert!(element.variable.is_some_and(|variable| variable.name().ends_with("t[2,3]")));
    assert!(matches!(element.content, Content::Members { members, .. } if members.len() >= 4));
    let outside = session.execute(Command::Evaluate { expression: "t[i + 1, 0]".into(), limit: 10 });
    assert!(outside.is_err_and(|error| error.to_string().contains('3')));
}

#[track_caller]
fn displayed(events: &[Event]) -> Vec<i128> {
    let Some(Event::Displays(values)) = events.last() else {
        panic!("expected displays, but got {events:?}")
    };
    values.iter().map(|shown| integer_in(shown.value.as_ref().expect("the display has a value"))).collect()
}

#[test]
fn displays_follow_each_stop_and_keep_their_instance() {
    let mut session = session();
    let display = |text: &str| Command::Display { expression: text.into(), radix: Radix::Decimal };
    assert_eq!(displayed(&run(&mut session, display("share + 1"))), [1]);
    assert!(session.execute(display("shar")).is_err());
    run(&mut session, Command::Until { place: Place::Named("Main.fast".into()), condition: None });
    run(&mut session, display("total"));
    assert_eq!(displayed(&run(&mut session, forward(Advance::Cycles(3)))), [31, 30]);
    assert!(matches!(
        session.execute(Command::Undisplay(Selection::Numbers(vec![1, 3]))),
        Err(Error::UnknownDisplay(3))
    ));
    run(&mut session, Command::Undisplay(Selection::Numbers(vec![1])));
    assert_eq!(displayed(&run(&mut session, Command::Restart)), [0]);
}

#[track_caller]
fn history(session: &mut Session, name: &str, count: usize) -> RecentChanges {
    match run(session, Command::History { name: name.into(), count }).pop() {
        Some(Event::History { recent, .. }) => recent,
        other => panic!("expected a history, but got {other:?}"),
    }
}

#[test]
fn a_history_has_the_latest_changes_in_order_and_moves_nothing() {
    let mut session = session();
    run(&mut session, assign("grid[2, 1]", "4"));
    run(&mut session, forward(Advance::Cycles(100)));
    run(&mut session, assign("grid[3, 2]", "5"));
    run(&mut session, Command::Forward { how: Advance::Step, times: 3 });
    let position = session.position();

    let recent = history(&mut session, "slow.total", 30);
    let cycles: Vec<u64> = recent.changes.iter().map(|(clock, _)| clock.cycle).collect();
    assert_eq!(cycles, Vec::from_iter(72..=101));
    assert!(recent.changes.iter().all(|(clock, change)| change.new == Value::Integer(clock.cycle.into())));
    assert_eq!(recent.earlier, Earlier::MoreChanges);

    let recent = history(&mut session, "grid", 2);
    assert_eq!(Vec::from_iter(recent.changes.iter().map(|(clock, _)| clock.cycle)), [0, 100]);
    assert!(recent.changes.iter().all(|(_, change)| matches!(change.writer, Writer::Outside(_))));
    assert_eq!(recent.earlier, Earlier::NoChanges);
    assert_eq!(session.position(), position);
}

#[test]
fn forces_and_mocks_are_listed() {
    let mut session = session();
    for line in ["FORCE parts 3", "FORCE share 4", "MOCK slow", "RELEASE parts"] {
        run(&mut session, instruction(line));
    }
    let [Event::Forces { forced, mocked }] = &run(&mut session, Command::Forces)[..] else {
        panic!("expected forces")
    };
    assert_eq!(Vec::from_iter(forced.iter().map(integer_in)), [4]);
    assert_eq!(mocked.len(), 1);
}

#[test]
fn only_a_list_that_follows_a_list_goes_on() {
    let mut session = session();
    let list = |session: &mut Session, place| match run(session, Command::List(place))[..] {
        [Event::Code(view)] => (session.setup().pou_name(view.call.pou).to_string(), view.screens_on),
        _ => panic!("expected code"),
    };
    assert_eq!(list(&mut session, Place::Named("Counter".into())), ("Counter".into(), 0));
    assert_eq!(list(&mut session, Place::Here), ("Counter".into(), 1));
    run(&mut session, Command::Tasks);
    assert_eq!(list(&mut session, Place::Here), ("Main".into(), 0));
}

#[test]
fn a_profile_names_the_busy_line_and_moves_nothing() {
    // The loop has thousands of times more statements than the rest, so no computer can measure another result.
    let source = "FUNCTION Sum : LREAL VAR i : DINT; END_VAR
        FOR i := 1 TO 20000 DO Sum := Sum + SIN(DINT_TO_LREAL(i)); END_FOR;
        END_FUNCTION
        PROGRAM P VAR n : INT; r : LREAL; t : TON; END_VAR
        n := n + 1; t(IN := TRUE, PT := T#1s);
        IF n MOD 5 = 0 THEN r := Sum(); END_IF;
        END_PROGRAM";
    let mut session = Session::new(bare_workspace(source), Arc::default()).expect("it can be debugged");
    for (cycles_before, measured) in [(0, 1..=10), (25, 16..=25)] {
        run(&mut session, Command::GoTo(Duration::Cycles(cycles_before)));
        let [Event::Profile(Some(profile))] = &run(&mut session, Command::Profile { cycles: 10 })[..] else {
            panic!("expected a profile")
        };
        assert_eq!((profile.cycles.clone(), profile.tasks[0].scans), (measured, 10));
        assert_eq!(profile.lines[0].place, "plant.st:2");
        let names: Vec<&str> = profile.pous.iter().map(|times| session.setup().pou_name(times.pou)).collect();
        assert_eq!(names, ["Sum", "P"]);
        assert!((profile.pous[1].with_calls / profile.total - 1.0).abs() < 0.001);
        assert_eq!(integer(&mut session, "n"), cycles_before.into());
    }
}
