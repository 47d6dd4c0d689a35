//! The released items of `scanrig_vm::exchange`.

use std::fmt::Debug;
use std::sync::Arc;

use scanrig_lang::value::Value;
use scanrig_lang::{Setup, Variable};
use scanrig_vm::exchange::{Boundary, Peer, Stand};

fn boundary<'a>(value: Boundary<'a>) {
    implements!(Boundary<'static>: Debug + Send + Sync);
    let _: &'a [u8] = value.memory;
    let _: Vec<Stand> = value.stands;
    let _: fn(&Boundary<'a>) -> bool = Boundary::is_between_scans;
    let _: fn(Boundary<'a>) -> Boundary<'a> = Boundary::at_rest;
}

fn peer() {
    struct Own;
    impl Peer for Own {
        fn attach(&mut self, _: &Arc<Setup>) -> Result<(), String> {
            unreachable!()
        }
        fn exchange(&mut self, _: &Boundary<'_>) -> Vec<(Variable, Value)> {
            unreachable!()
        }
        fn problem(&mut self) -> Option<String> {
            unreachable!()
        }
        fn finish(&mut self, _: &Boundary<'_>) -> Result<(), String> {
            unreachable!()
        }
    }
    let _: &dyn Peer = &Own;
}

fn stand(value: Stand) {
    implements!(Stand: Clone + Copy + Debug + Eq + PartialEq + Send + Sync);
    match value {
        Stand::InScan => {}
        Stand::Withheld => {}
        Stand::Shown => {}
    }
}
