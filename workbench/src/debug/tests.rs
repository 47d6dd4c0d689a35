//! Sessions that are driven with typed commands, and whose events are read as data.

mod looking;
mod settling;
mod travel;

use std::sync::{Arc, mpsc};

use scanrig_cptest::{Duration, Suite, TestFile};
use scanrig_lang::{Options, Sources, Span, Value};
use scanrig_vm::DataSource;
use scanrig_vm::debugger::{Advance, Explanation, Halt, Ignore, Rewind};

use super::*;
use crate::Workspace;

const PLANT: &str = "FUNCTION_BLOCK Counter
  VAR_INPUT amount : INT; END_VAR VAR_OUTPUT total : INT; END_VAR
  total := total + amount;
END_FUNCTION_BLOCK
PROGRAM Main
  VAR slow, fast : Counter; start : BOOL; parts : INT := 1; share : INT; grid : ARRAY[1..3, 1..2] OF INT; END_VAR
  slow(amount := 1);
  fast(amount := 10);
  share := fast.total / parts;
END_PROGRAM
";
const TESTS: &str = "TEST too high\nWAIT 3 C\nCHECK LT share 25\nTEST drill\nAT 1 S SET start\nWAIT 5 S\n\
TEST alone\nUNIT Counter\nWAIT 1 C\nCHECK EQ total 0\n";

fn workspace(source: &str) -> Arc<Workspace> {
    workspace_with(source, TESTS)
}

fn bare_workspace(source: &str) -> Arc<Workspace> {
    workspace_with(source, "")
}

fn workspace_with(source: &str, tests: &str) -> Arc<Workspace> {
    let mut sources = Sources::default();
    let mut options = Options::default();
    options.is_steppable = true;
    let file = sources.add("plant.st", source);
    let program =
        scanrig_lang::compile(&mut sources, &[file], &options).program.expect("the program is valid");
    let script = sources.add("plant.cptest", tests);
    let suite =
        Suite::new(&program, &sources, [&TestFile::script(&sources, script, "plant")], &mut Vec::new());
    let mut workspace = Workspace::new("plant", sources, program);
    workspace.tests = Ok(suite);
    Arc::new(workspace)
}

fn session() -> Session {
    Session::new(workspace(PLANT), Arc::default()).expect("the program can be debugged")
}

#[track_caller]
fn run(session: &mut Session, command: Command) -> Vec<Event> {
    session.execute(command).expect("the command is accepted")
}

fn forward(how: Advance) -> Command {
    Command::Forward { how, times: 1 }
}

fn break_at(place: &str, condition: Option<&str>) -> Command {
    Command::Break { place: Place::Named(place.into()), condition: condition.map(String::from) }
}

fn instruction(line: &str) -> Command {
    Command::Instruction(Instruction::new(line).expect("it is one line"))
}

fn assign(name: &str, value: &str) -> Command {
    Command::Write(Write::Assign { name: name.into(), value: value.into() })
}

#[track_caller]
fn stop_in(events: &[Event]) -> Stop {
    events.iter().find_map(Event::as_stop).expect("the controller has stopped").clone()
}

#[track_caller]
fn tree(session: &mut Session, expression: &str, limit: usize) -> ValueTree {
    match run(session, Command::Evaluate { expression: expression.into(), limit }).pop() {
        Some(Event::Value(tree)) => *tree,
        other => panic!("expected a value, but got {other:?}"),
    }
}

#[track_caller]
fn integer_in(tree: &ValueTree) -> i128 {
    match tree.content {
        Content::Single(Value::Integer(value)) => value,
        _ => panic!("expected an integer, but got {tree:?}"),
    }
}

#[track_caller]
fn integer(session: &mut Session, expression: &str) -> i128 {
    integer_in(&tree(session, expression, 0))
}

/// The line of each call in a stack.
fn lines(session: &Session, stop: &Stop) -> Vec<usize> {
    let sources = &session.workspace().sources;
    stop.stack.iter().filter_map(|call| Some(sources.position(call.origin)?.line)).collect()
}

#[test]
fn a_breakpoint_stops_in_its_instance_when_its_condition_holds_and_its_ignored_hits_have_passed() {
    let mut session = session();
    run(&mut session, break_at("plant.st:3 in fast", Some("total >= 20")));
    let ignore_one = BreakpointChange::Ignore(Ignore::Next(1));
    run(&mut session, Command::ChangeBreakpoints(Selection::All, ignore_one));
    let stop = stop_in(&run(&mut session, forward(Advance::Continue)));
    assert!(matches!(&stop.halt, Halt::Hit(hits) if hits.len() == 1 && hits[0].number == 1));
    assert!(matches!(stop.position, Position::InScan { cycle: 4, .. }));
    assert_eq!(lines(&session, &stop), [3, 8]);
    assert_eq!(integer(&mut session, "total"), 30);
    let [breakpoint] = &session.breakpoints()[..] else { panic!("there is one breakpoint") };
    assert_eq!((breakpoint.target.as_str(), breakpoint.hits), ("plant.st:3 in Main.fast", 2));
}

#[test]
fn a_line_without_a_statement_moves_the_breakpoint_down() {
    let mut session = session();
    let workspace = session.workspace();
    let file = workspace.files().into_iter().find(|&file| workspace.file_name(file) == "plant.st").unwrap();
    let events = run(&mut session, Command::Break { place: Place::Line { file, line: 6 }, condition: None });
    assert!(matches!(&events[..], [Event::BreakpointSet(set)] if set.target == "plant.st:7"));
}

#[test]
fn refused_commands_give_typed_errors_and_change_nothing() {
    let mut session = session();
    run(&mut session, break_at("Counter", None));
    let mut error = |command| session.execute(command).expect_err("the command is refused");
    assert!(matches!(
        error(break_at("plant.st:99", None)),
        Error::Place(PlaceError::NoSuchLine { line: 99, .. })
    ));
    assert!(matches!(error(break_at("share", None)), Error::Place(PlaceError::NotAnInstance { .. })));
    assert!(matches!(error(break_at("Counter", Some("total"))), Error::Compile(_)));
    assert!(matches!(error(forward(Advance::Finish)), Error::NoCall));
    assert!(matches!(error(Command::SelectFrame(FrameStep::Caller)), Error::NoCaller));
    assert!(matches!(error(Command::RunTest(3)), Error::NoSuchTest));
    assert!(matches!(error(Command::EndScenario), Error::NoScenario));
    assert!(matches!(error(instruction("JUMP 3")), Error::UnknownInstruction(word) if word == "JUMP"));
    assert!(matches!(error(assign("parts", "2\nSET start")), Error::SeveralInstructions));
    let delete = Command::ChangeBreakpoints(Selection::Numbers(vec![1, 2]), BreakpointChange::Delete);
    assert!(matches!(error(delete), Error::UnknownBreakpoint(2)));
    let misspelt = error(break_at("fsat", None)).to_diagnostic();
    assert_eq!((misspelt.code(), misspelt.hint()), (codes::UNKNOWN_PLACE, Some("did you mean `fast`?")));
    assert_eq!(session.breakpoints().len(), 1);
    assert_eq!(integer(&mut session, "parts"), 1);
}

#[test]
fn names_are_looked_up_in_the_selected_frame_or_in_a_given_call() {
    let mut session = session();
    run(&mut session, break_at("fast", None));
    let stop = stop_in(&run(&mut session, forward(Advance::Continue)));
    let events = run(&mut session, Command::SelectFrame(FrameStep::Caller));
    assert!(matches!(events[..], [Event::FrameSelected { depth: 1, call }] if call == stop.stack[1]));
    let names = |events: Vec<Event>| match &events[..] {
        [Event::Variables(trees)] => trees.iter().map(|tree| tree.name.clone()).collect::<Vec<_>>(),
        other => panic!("expected variables, but got {other:?}"),
    };
    let locals = Command::Locals { limit: 0 };
    assert_eq!(names(run(&mut session, locals.clone())), ["slow", "fast", "start", "parts", "share", "grid"]);
    let innermost = Lookup::Call(stop.stack[0].viewpoint);
    assert_eq!(names(session.execute_in(innermost, locals).unwrap()), ["amount", "total"]);
    let events = run(&mut session, Command::Stack);
    assert!(matches!(&events[..], [Event::Stack(stack)] if stack.selected == 1 && stack.task == Some(0)));
}

#[test]
fn a_large_variable_is_read_up_to_a_limit_and_then_piece_by_piece() {
    let mut session = session();
    run(&mut session, Command::Write(Write::Force { name: "grid[3,1]".into(), value: "7".into() }));
    let grid = tree(&mut session, "grid", 2);
    assert!(matches!(&grid.content, Content::Members { members, has_more: true } if members.len() == 2));
    let events = run(&mut session, Command::Members { owner: grid.variable.unwrap(), positions: 4..100 });
    let [Event::Variables(rest)] = &events[..] else { panic!("expected variables") };
    let rest: Vec<_> =
        rest.iter().map(|member| (member.name.as_str(), integer_in(member), member.is_forced)).collect();
    assert_eq!(rest, [("[3,1]", 7, true), ("[3,2]", 0, false)]);
    run(&mut session, Command::Write(Write::Release(vec!["grid[3,1]".into()])));
    assert!(!tree(&mut session, "grid[3,1]", 0).is_forced);
}

#[test]
fn a_fault_is_left_by_going_back_and_correcting_a_value() {
    let mut session = session();
    run(&mut session, assign("parts", "0"));
    assert!(matches!(stop_in(&run(&mut session, forward(Advance::Continue))).halt, Halt::Fault(_)));
    assert!(matches!(session.execute(forward(Advance::Step)), Err(Error::Faulted(_))));
    let stop = stop_in(&run(&mut session, Command::Backward { how: Rewind::Back, times: 1 }));
    assert_eq!(lines(&session, &stop), [9]);
    run(&mut session, assign("parts", "2"));
    run(&mut session, forward(Advance::Cycles(1)));
    assert_eq!(integer(&mut session, "share"), 5);
}

#[test]
fn a_write_in_the_past_drops_the_later_ones() {
    let mut session = session();
    run(&mut session, forward(Advance::Cycles(3)));
    run(&mut session, assign("parts", "5"));
    run(&mut session, Command::Backward { how: Rewind::Cycles(2), times: 1 });
    assert!(matches!(run(&mut session, assign("parts", "2"))[..], [Event::WritesDropped(1)]));
}

#[test]
fn a_test_stops_at_its_failure_and_why_finds_the_statement() {
    let mut session = session();
    let events = run(&mut session, Command::RunTest(0));
    assert!(
        matches!(&events[..], [Event::Restarted, Event::TestRan(outcome), Event::Stopped(_)] if !outcome.passed())
    );
    let events = run(&mut session, Command::Why("share".into()));
    let [Event::Why { explanation: Explanation::Found(found), .. }] = &events[..] else {
        panic!("{events:?}")
    };
    assert_eq!((&found.change.old, &found.change.new), (&Value::Integer(20), &Value::Integer(30)));
    assert_eq!(found.code.as_deref(), Some("share := fast.total / parts"));
    let operands: Vec<_> = found.operands.iter().map(|tree| (tree.name.as_str(), integer_in(tree))).collect();
    assert_eq!(operands, [("fast.total", 30), ("parts", 1)]);
}

#[test]
fn a_repeat_runs_at_its_end_and_a_broken_rule_stops_the_run() {
    let mut session = session();
    for line in ["REPEAT 3", "WAIT 1 C"] {
        assert!(run(&mut session, instruction(line)).is_empty());
    }
    assert!(session.is_in_repeat());
    assert!(matches!(
        stop_in(&run(&mut session, instruction("END"))).position,
        Position::AfterCycle { cycle: 3, .. }
    ));
    assert!(matches!(run(&mut session, instruction("CHECK share = 30"))[..], [Event::Passed]));
    assert!(matches!(run(&mut session, instruction("NEVER share > 55"))[..], [Event::RuleAdded]));
    let events = run(&mut session, forward(Advance::Continue));
    assert!(events.iter().any(|event| matches!(event, Event::Failed(_))));
    assert!(matches!(stop_in(&events).halt, Halt::Observed));
    assert_eq!(integer(&mut session, "share"), 60);
}

#[test]
fn a_scenario_is_trained_on_and_its_trigger_is_fired_early() {
    let mut session = session();
    let workspace = session.workspace().clone();
    assert!(matches!(
        PreparedScenario::new(&workspace, 2),
        Err(Error::NotAScenario(_, NotAScenario::UnitTest))
    ));
    session.train(PreparedScenario::new(&workspace, 1).unwrap());
    let events = run(&mut session, Command::ChangeTrigger(0, TriggerChange::Fire));
    assert!(events.iter().any(|event| matches!(event, Event::TriggerChanged(_, TriggerChange::Fire))));
    assert!(matches!(tree(&mut session, "start", 0).content, Content::Single(Value::Bool(true))));
    assert!(matches!(
        session.execute(Command::ChangeTrigger(1, TriggerChange::Fire)),
        Err(Error::NoSuchTrigger)
    ));
    run(&mut session, Command::EndScenario);
    assert!(session.scenario_progress().is_none());
}

#[test]
fn a_reload_keeps_values_and_moves_a_breakpoint_with_its_line() {
    let mut live = LiveSession::new(session(), None, Vec::new());
    let watch = Command::Watch { name: "start".into(), condition: None };
    for command in [forward(Advance::Cycles(2)), break_at("plant.st:8", None), watch] {
        live.execute(Lookup::Controller, command).unwrap();
    }
    let edited = workspace(&format!("\n\n{}", PLANT.replace("start", "begin")));
    let debugger = edited.debugger_for(edited.program.controller()).unwrap();
    let events = live.reload(edited, debugger, |_| {}).unwrap();
    assert!(matches!(events[..], [Event::Reloaded { was_in_scan: false }, Event::BreakpointLost(2, _)]));
    assert_eq!(live.session().breakpoints()[0].target, "plant.st:10");
    assert_eq!(integer(live.session_mut(), "share"), 20);
}

#[test]
fn a_live_controller_takes_requests_while_it_runs_and_pauses_at_a_breakpoint() {
    let mut live = LiveSession::new(session(), None, Vec::new());
    let (sender, requests) = mpsc::channel();
    live.execute(Lookup::Controller, break_at("plant.st:9", Some("slow.total = 1000"))).unwrap();
    assert!(live.execute(Lookup::Controller, forward(Advance::Continue)).unwrap().is_empty());
    let send_once_running = |session: &mut Session| {
        if session.debugger().clock().cycle == 1 {
            sender.send(instruction("WAIT 5 C")).unwrap();
        }
    };
    let Wake::Request(wait) = live.wait(&requests, send_once_running) else { panic!("a request was sent") };
    // A wait pauses the controller only while it works, so it tells of no stop.
    assert!(live.execute(Lookup::Controller, wait).unwrap().is_empty());
    assert!(live.is_running());
    let Wake::Stopped(Ok(events)) = live.wait(&requests, |_| {}) else { panic!("the breakpoint is hit") };
    assert!(matches!(stop_in(&events).position, Position::InScan { cycle: 1000, .. }));
    assert!(!live.is_running());
    drop(sender);
    assert!(matches!(live.wait(&requests, |_| {}), Wake::Closed));
}

#[test]
fn a_pressed_button_is_seen_by_one_scan_of_a_paused_controller() {
    let mut live = LiveSession::new(session(), None, Vec::new());
    let start = live.session().setup().variable("start", Span::NOWHERE).unwrap();
    live.press(start.clone(), true, Release::Automatic).unwrap();
    assert_eq!(live.session_mut().debugger_mut().read(&start).unwrap(), Value::Bool(true));
    live.execute(Lookup::Controller, forward(Advance::Cycles(1))).unwrap();
    assert_eq!(live.session_mut().debugger_mut().read(&start).unwrap(), Value::Bool(false));
}

#[test]
fn the_vocabulary_follows_the_selected_call() {
    let mut session = session();
    assert!(!session.vocabulary().variables("").contains(&"total".into()));
    assert_eq!(session.vocabulary().variables("fast.t"), ["fast.amount", "fast.total"]);
    assert!(session.vocabulary().places("").contains(&"plant.st:".into()));
    run(&mut session, break_at("Counter", None));
    run(&mut session, forward(Advance::Continue));
    assert!(session.vocabulary().variables("").contains(&"total".into()));
}
