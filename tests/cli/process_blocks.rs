//! The further blocks that OpenPLC projects take for granted.

use crate::Folder;

fn called(block: &str, arguments: &str) -> Folder {
    let source =
        format!("PROGRAM P VAR a, b : BOOL; x : REAL; f : {block}; END_VAR f({arguments}); END_PROGRAM");
    Folder::new().with("p.st", source)
}

#[test]
fn integral() {
    called("INTEGRAL", "RUN := a, R1 := b, XIN := 4.0, X0 := 1.0, CYCLE := T#500ms")
        .always_traces("a=11011 b=00010", "f.XOUT=24413 f.Q=11101");
}

#[test]
fn derivative_of_a_steady_rise_settles_on_its_slope() {
    called("DERIVATIVE", "RUN := a, XIN := x, CYCLE := T#500ms")
        .always_traces("a=01111 x=0,5,10,15,20", "f.XOUT=0,3,7,10,10");
}

#[test]
fn pid_starts_from_its_manual_value() {
    called(
        "PID",
        "AUTO := a, PV := 3.0, SP := 1.0, X0 := 5.0, KP := 2.0, TR := 4.0, TD := 1.0, CYCLE := T#1s",
    )
    .always_traces("a=0011", "f.XOUT=10,10,11,12");
}

#[test]
fn ramp() {
    called("RAMP", "RUN := a, X0 := 2.0, X1 := 6.0, TR := T#2s, CYCLE := T#1s")
        .always_traces("a=011110", "f.XOUT=224662 f.BUSY=011000");
}

#[test]
fn hysteresis() {
    called("HYSTERESIS", "XIN1 := x, XIN2 := 5.0, EPS := 1.0").always_traces("x=567435", "f.Q=001100");
}

#[test]
fn semaphore() {
    called("SEMA", "CLAIM := a, RELEASE := b").always_traces("a=01001 b=00011", "f.BUSY=01101");
}

#[test]
fn clock() {
    let folder = called("RTC", "IN := TRUE, PDT := DT#2024-02-28-23:59:58");
    assert_eq!(folder.run("run . --cycles 301 --var f.CDT").exits(0), "f.CDT = DT#2024-02-29-00:00:01\n");
}
