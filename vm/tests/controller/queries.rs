//! A query holds offsets into the memory of one setup, so it must never run on another.

use scanrig_lang::{Query, Setup, Span, Value, Viewpoint};
use scanrig_vm::debugger::{Advance, Breakpoint, DEFAULT_HISTORY, Debugger, Halt, Scope, Trigger};
use scanrig_vm::{DataSource, Expression, Watched};

use crate::debugger::steppable;
use crate::{FUEL, Rig};

const SMALL: &str = "PROGRAM Main VAR n : DINT; END_VAR n := n + 1; END_PROGRAM";
const LARGE: &str = "VAR_GLOBAL table : ARRAY[0..9999999] OF DINT; END_VAR
    FUNCTION First : INT First := 1; END_FUNCTION FUNCTION Second : INT Second := 2; END_FUNCTION
    PROGRAM Main table[9999999] := 7; END_PROGRAM";

fn far_query(setup: &Setup) -> Query {
    setup.query("table[9999999] = 7", Span::NOWHERE, None).unwrap()
}

#[test]
fn a_query_runs_only_on_the_setup_that_made_it() {
    let (mut small, mut large) = (Rig::new(SMALL), Rig::new(LARGE));
    let own = Expression::new(large.program.controller(), far_query(large.controller.setup()));
    assert_eq!(large.cycles(1).controller.evaluate(&own).unwrap(), Value::Bool(true));

    let mixed = Expression::new(small.program.controller(), far_query(large.controller.setup()));
    assert!(mixed.prepare().is_err());
    for expression in [&own, &mixed] {
        let error = small.controller.evaluate(expression).unwrap_err();
        assert!(error.to_string().contains("of another controller"), "{error}");

        let end = small.controller.clock().after_cycles(5000);
        while small.controller.step(end).unwrap() {
            small.controller.skip_idle(end, &[Watched::Expression(expression)]);
        }
        assert_eq!(small.controller.skipped_cycles(), 0);
    }
}

#[test]
fn a_breakpoint_with_the_condition_of_another_setup_stops_with_an_error() {
    let (small, large) = (steppable(SMALL), Rig::new(LARGE));
    let setup = small.program.controller();
    let mut debugger = Debugger::new(setup, FUEL, DEFAULT_HISTORY).unwrap();
    let condition = Expression::new(setup, far_query(large.controller.setup()));
    let trigger = Trigger::Entry(Scope::Every(setup.pou("Main").unwrap()));
    debugger.edit_breakpoints(|all| all.push(Breakpoint::new(1, trigger, Some(condition))));
    let halt = debugger.advance_by(Advance::Continue).unwrap();
    assert!(matches!(&halt, Halt::Hit(hits) if hits[0].problem.is_some()), "{halt:?}");
}

#[test]
fn a_viewpoint_of_another_program_is_refused() {
    let (small, large) = (Rig::new(SMALL), Rig::new(LARGE));
    let foreign = Viewpoint::any_call(large.controller.setup().pous().last().unwrap());
    let error = small.controller.setup().query_from(Some(foreign), "1", Span::NOWHERE, None).unwrap_err();
    assert!(error.message().contains("of another controller"));
}
