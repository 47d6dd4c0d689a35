//! LD and FBD.

use crate::Folder;
use crate::drawing::{draw, pou, project, st, variables};

fn ladder(names: &str, elements: &str) -> Folder {
    Folder::drawn(names, &draw("LD", &format!("99 leftPowerRail\n{elements}")))
}

fn blocks(names: &str, elements: &str) -> Folder {
    Folder::drawn(names, &draw("FBD", elements))
}

#[test]
fn every_contact() {
    let rungs = "1 contact a <99\n 2 coil open <1
        3 contact a negated=true <99\n 4 coil closed <3
        5 contact a edge=rising <99\n 6 coil up <5
        7 contact a edge=falling <99\n 8 coil down <7";
    ladder("a open closed up down", rungs)
        .traces("standard", "a=011001", "open=011001 closed=100110 up=010001 down=000100")
        .traces("openplc", "a=011001", "up=010001 down=100100");
}

#[test]
fn every_coil_passes_its_power_on() {
    let rungs = "1 contact a <99\n 2 coil inverse negated=true <1\n 3 coil up edge=rising <2
        4 coil down edge=falling <3\n 5 coil held storage=set <4\n 6 coil same <5
        7 contact b <99\n 8 coil held storage=reset <7";
    ladder("a b inverse up down held same", rungs)
        .always_traces("a=110011 b=000101", "inverse=001100 up=100010 down=001000 held=111010 same=110011");
}

#[test]
fn an_edge_contact_watches_its_variable_while_it_has_no_power() {
    ladder("a b q", "1 contact a <99\n 2 contact b edge=rising <1\n 3 coil q <2")
        .always_traces("a=00111 b=01101", "q=00001");
}

#[test]
fn a_bridge_is_no_series_of_branches() {
    let rung = "1 contact a <99\n 2 contact b <99\n 3 contact c <1\n 4 contact d <1\n 5 contact e <2,3\n 6 coil q <4,5";
    ladder("a b c d e q", rung).always_traces("a=110101 b=001010 c=010001 d=100010 e=011100", "q=111000");
}

#[test]
fn a_contact_that_its_own_coil_changes_is_read_as_the_dialect_says() {
    ladder("a q", "1 contact a <99\n 2 coil a storage=reset <1\n 3 coil q <1")
        .traces("standard", "a=10", "q=10")
        .traces("openplc", "a=10", "q=00");
}

#[test]
fn a_disabled_function_writes_nothing_and_passes_no_power() {
    let rung = "1 contact a <99\n 2 inVariable n\n 3 inVariable 5
        4 block ADD EN<1 IN1<2 IN2<3 >ENO >OUT\n 5 outVariable n <4.OUT\n 6 coil q <4.ENO";
    ladder("a q n:INT", rung).always_traces("a=0110", "n=0,5,10,10 q=0110");
}

#[test]
fn a_disabled_block_keeps_its_state() {
    let network = "1 inVariable a\n 2 inVariable b\n 3 inVariable 9
        4 block CTU instanceName=counter EN<1 CU<2 R< PV<3 >ENO >Q >CV\n 5 outVariable q <4.ENO";
    blocks("a b q counter:CTU", network)
        .traces("standard", "a=110011 b=101001", "counter.CV=111112 q=110011")
        .traces("openplc", "a=110011 b=101001", "counter.CV=111112 q=111111");
}

#[test]
fn pins_negate_and_see_edges() {
    let network = "1 inVariable a\n 2 inVariable b
        3 block AND IN1:edge=rising<1 IN2:negated=true<2 >OUT:negated=true\n 4 outVariable q <3
        5 inVariable a negated=true\n 6 outVariable same negated=true <5";
    blocks("a b q same", network).always_traces("a=011010 b=000010", "q=101111 same=011010");
}

#[test]
fn a_feedback_loop_sees_the_last_scan() {
    let through_variable = "1 inVariable 1\n 2 block ADD IN1<3 IN2<1 >OUT\n 3 inOutVariable n <2";
    blocks("n:INT", through_variable).always_traces("", "n=1234");
    let through_wire = "1 inVariable a\n 2 block OR IN1<1 IN2<2 >OUT\n 3 outVariable q <2";
    blocks("a q", through_wire).always_traces("a=0100", "q=0111");
    let flasher = "1 inVariable T#20ms\n 2 block TON instanceName=t IN:negated=true<2.Q PT<1 >Q >ET\n 3 outVariable q <2.Q";
    blocks("q t:TON", flasher).always_traces("", "q=00100010");
}

#[test]
fn an_in_out_pin_changes_its_variable_and_passes_it_on() {
    let bump = pou("functionBlock", "Bump", &variables("inOut", "v:INT"), "", &st("v := v + 1;"));
    let network = "1 inVariable n\n 2 block Bump instanceName=first v<>1
        3 block Bump instanceName=second v<>2.v\n 4 outVariable copy <3.v";
    let names = variables("local", "n:INT copy:INT first:Bump second:Bump");
    Folder::new()
        .with("plc.xml", project(&(bump + &pou("program", "Main", &names, "", &draw("FBD", network)))))
        .always_traces("", "n=246 copy=246");
}

#[test]
fn continuations_carry_the_value_of_their_connector() {
    let network = "1 continuation sum\n 2 outVariable early <1
        3 inVariable n\n 4 block ADD IN1<3 IN2<3 >OUT\n 5 connector Sum <4
        6 continuation SUM\n 7 block MUL IN1<6 IN2<3 >OUT\n 8 outVariable late <7";
    blocks("n:INT early:INT late:INT", network).always_traces("n=123", "early=246 late=2,8,18");
    ladder("a b q", "1 contact a <99\n 2 connector on <1\n 3 continuation on\n 4 contact b <3\n 5 coil q <4")
        .always_traces("a=0101 b=0011", "q=0001");
}

#[test]
fn numbers_decide_the_order_before_positions_do() {
    let networks = |first: u8, second: u8| {
        let text = format!(
            "1 inVariable b\n 2 outVariable c executionOrderId={first} <1
             3 inVariable a\n 4 outVariable b executionOrderId={second} <3"
        );
        blocks("a b c", &text)
    };
    networks(0, 0).always_traces("a=100", "c=010");
    networks(2, 1).always_traces("a=100", "c=100");
    networks(1, 2).always_traces("a=100", "c=010");
}

#[test]
fn a_block_that_is_numbered_after_its_reader_is_seen_a_scan_late() {
    let network = "1 inVariable a\n 2 block MOVE executionOrderId=2 IN<1 >OUT
        3 block MOVE executionOrderId=1 IN<2 >OUT\n 4 outVariable q executionOrderId=3 <3";
    blocks("a q", network).always_traces("a=0100", "q=0010");
}

#[test]
fn a_jump_skips_rungs_and_a_return_ends_the_body() {
    let rungs = "1 contact skip <99\n 2 jump over <1
        3 contact a <99\n 4 coil first <3
        5 label over\n 6 contact a <99\n 7 coil second <6
        8 contact leave <99\n 9 return <8
        10 contact a <99\n 11 coil third <10";
    ladder("a skip leave first second third", rungs)
        .always_traces("a=10010 skip=01000 leave=00010", "first=11010 second=10010 third=10000");
}

#[test]
fn a_jump_backwards_loops_until_the_watchdog_ends_it() {
    let networks = "1 label again\n 2 inVariable n+1\n 3 outVariable n <2
        4 inVariable n\n 5 inVariable most\n 6 block NE IN1<4 IN2<5 >OUT\n 7 jump again <6";
    blocks("n:LINT most:LINT", networks).always_traces("most=379", "n=379");
    let ran =
        blocks("n:LINT most:LINT", networks).with("project.ron", "(watchdog: 1000)").run("run . --cycles 1");
    ran.exits(3);
    assert!(ran.stderr.contains("watchdog") && ran.stderr.contains("POU `Main`"), "{}", ran.stderr);
}

#[test]
fn a_fault_names_its_element() {
    let network = "1 inVariable 7\n 2 inVariable n\n 3 block DIV x=120 IN1<1 IN2<2 >OUT\n 4 outVariable n <3";
    let ran = blocks("n:INT", network).run("run . --cycles 1");
    ran.exits(3);
    assert!(ran.stderr.contains("POU `Main`, block #3 `DIV` at x=120, y=80"), "{}", ran.stderr);
}

#[test]
fn broken_diagrams_are_refused_at_their_element() {
    for (elements, phrases) in [
        ("1 coil q <7", ["coil #1 `q` at x=0, y=40", "no element with localId 7"]),
        ("1 contact nope <99\n 2 coil q <1", ["contact #1", "`nope`"]),
        ("1 contact n <99\n 2 coil q <1", ["contact #1", "INT"]),
        ("1 contact q <99\n 1 coil q <99", ["coil #1", "two elements have the localId 1"]),
        ("1 contact q <2\n 2 contact q <1\n 3 coil q <2", ["contact #", "wired back"]),
        ("1 continuation gone\n 2 coil q <1", ["continuation #1", "no connector `gone`"]),
        ("1 connector c <99\n 2 connector C <99", ["connector #2", "two connectors"]),
        ("1 jump nowhere <99", ["jump #1", "`nowhere`"]),
        ("1 label twice\n 2 label twice", ["label #2", "`twice`"]),
        ("1 block TON instanceName=t IN<99 >Q\n 2 coil q <1.DONE", ["coil #2", "no output `DONE`"]),
        ("1 block TON instanceName=t START<99", ["block #1", "`START`"]),
        ("1 block TOF instanceName=t IN<99", ["block #1", "TON"]),
        ("1 block ADD A<99 IN2<99 >OUT", ["block #1", "no input `A`"]),
        ("1 inVariable 2\n 2 outVariable n <1,99", ["outVariable #2", "only BOOL wires"]),
        ("1 vendorElement", ["vendorElement #1", "cannot execute"]),
        ("1 step Idle", ["step #1", "cannot execute"]),
        ("1 coil q storage=latch <99", ["coil #1", "`latch`"]),
    ] {
        ladder("q n:INT t:TON", elements).run("check .").refuses(&["POU `Main`", phrases[0], phrases[1]]);
    }
}

#[test]
fn an_unknown_vendor_block_is_named_once_and_runs_with_a_stand_in() {
    let rungs =
        "1 block THERMO instanceName=a GO<99 >OUT\n 2 outVariable n <1\n 3 block THERMO instanceName=b >OUT";
    let folder = ladder("a:THERMO b:THERMO n:INT", rungs);
    let ran = folder.run("check .");
    ran.refuses(&["`THERMO`", "FUNCTION_BLOCK THERMO"]);
    assert_eq!(ran.stderr.matches("error:").count(), 1, "{}", ran.stderr);
    let stand_in = "FUNCTION_BLOCK THERMO VAR_INPUT GO : BOOL; END_VAR VAR_OUTPUT OUT : INT := 7; END_VAR END_FUNCTION_BLOCK";
    folder.with("stand_in.st", stand_in).always_traces("", "n=77");
}

#[test]
fn a_wire_carries_no_more_than_its_type_holds() {
    let network =
        "1 inVariable n\n 2 block ADD IN1<1 IN2<1 >OUT\n 3 inVariable 2\n 4 block DIV IN1<2 IN2<3 >OUT
        5 outVariable half <4\n 6 block GT IN1<2 IN2<3 >OUT\n 7 outVariable q <6";
    blocks("q n:INT half:INT", network).always_traces("n=300,30000", "half=300,-2768 q=10");
}

#[test]
fn an_operand_may_be_written_on_its_pin() {
    let pins = "<inputVariables><variable formalParameter='IN'><connectionPointIn><expression>n + 1</expression></connectionPointIn></variable></inputVariables>\
        <outputVariables><variable formalParameter='OUT'><connectionPointOut><expression>n</expression></connectionPointOut></variable></outputVariables>";
    blocks("n:INT", &format!("1 block MOVE | {pins}")).always_traces("", "n=123");
}
