//! Timers, counters, edges and bistables.

use super::Plc;

#[test]
fn a_timer_is_off_running_or_not_called() {
    let mut plc = Plc::with("t : TON;", "IF NOT b THEN t(IN := a, PT := T#5s); END_IF;");
    plc.says(
        "t.Q",
        &["t.Q is FALSE: the IN of t is FALSE  [p.st:2]", "  a is FALSE: nothing in the program writes it"],
    );
    plc.set("a", "TRUE").scans(200).says("t.Q", &["t.Q is FALSE: t has run 2s of 5s  [p.st:2]"]);
    plc.scans(300).mentions("NOT t.Q", &["the IN of t is TRUE", "a is TRUE"]);
    plc.set("b", "TRUE").set("a", "FALSE").mentions("NOT t.Q", &["t is not called now", "b is TRUE"]);
}

#[test]
fn an_off_delay_and_a_pulse_run_while_they_are_on() {
    let mut plc =
        Plc::with("off : TOF; pulse : TP;", "off(IN := a, PT := T#2s); pulse(IN := a, PT := T#1s);");
    plc.set("a", "TRUE").scans(10).mentions("NOT pulse.Q", &["pulse has run 100ms of 1s"]);
    plc.scans(100)
        .mentions("pulse.Q", &["there is no edge", "a is TRUE"])
        .mentions("NOT off.Q", &["a is TRUE"]);
    plc.set("a", "FALSE").scans(50).mentions("NOT off.Q", &["off has run 500ms of 2s"]);
}

#[test]
fn a_counter_waits_for_edges_or_is_reset() {
    let mut plc =
        Plc::with("up : CTU; down : CTD;", "up(CU := a, R := b, PV := 3); down(CD := a, LD := c, PV := 2);");
    plc.set("c", "TRUE").mentions("down.Q", &["the LD of down is TRUE", "c is TRUE"]).set("c", "FALSE");
    plc.set("a", "TRUE")
        .mentions("up.Q", &["up has counted to 1, and switches at 3", "no edge", "a is TRUE"]);
    plc.set("a", "FALSE").mentions("down.Q", &["down has counted to 1, and switches at 0", "a is FALSE"]);
    plc.mentions("up.CV = 0", &["the R of up is FALSE"]).mentions("up.CV = 2", &["the CU of up is FALSE"]);
    plc.set("b", "TRUE").mentions("up.Q", &["the R of up is TRUE", "b is TRUE"]);
}

#[test]
fn edges_and_bistables_are_explained_by_their_inputs() {
    let mut plc = Plc::with(
        "rise : R_TRIG; fall : F_TRIG; latch : RS;",
        "rise(CLK := a); fall(CLK := a); latch(S := a, R1 := b);",
    );
    plc.scans(1).omits("rise.Q", "edge").mentions("fall.Q", &["there is no edge", "a is FALSE"]);
    plc.set("b", "TRUE").set("a", "TRUE").scans(1).mentions("rise.Q", &["there is no edge", "a is TRUE"]);
    plc.mentions("latch.Q1", &["latch.R1 is TRUE", "b is TRUE"]).omits("latch.Q1", "a is");
}

#[test]
fn a_block_without_enable_is_not_called() {
    let mut plc = Plc::with("t : TON;", "t(EN := a, IN := TRUE, PT := T#1s);");
    plc.mentions("t.Q", &["t is not called now", "a is FALSE"]);
}
