//! LD, FBD and IL in a `.TcPOU`.

use super::archive::*;
use super::{part, pou, program, program_with, st};
use crate::Folder;

/// LD and FBD are two views of one body, so both must give `outputs`. The dialect does not change the order.
#[track_caller]
fn runs(names: &str, entries: &[&str], inputs: &str, outputs: &str) {
    program(names, &networks("Ld", entries)).gives(inputs, outputs).traces("openplc", inputs, outputs);
    program(names, &networks("Fbd", entries)).gives(inputs, outputs);
}

/// Adds 1 to `n` while `enable` has power.
fn count(enable: &str) -> String {
    call("Add ADD", "EN > ENO _=n:INT", &[enable, "n:INT", "1:INT"])
}

fn counter(input: &str) -> String {
    call("FunctionBlock CTU counter", "CU R PV > Q CV=n:INT", &[input, "", "2:INT"])
}

fn labelled(label: &str, network: &str) -> String {
    with(network, &text("Label", label))
}

#[test]
fn contacts_and_coils() {
    let latch = assign("q inverse/1", &series(&[&either(&["a", "q"]), "b/1"]));
    runs("a b q inverse", &[&latch], "a=01000 b=00010", "q=01100 inverse=10011");
    runs("a b q", &[&assign("q/2", "a"), &assign("q/3", "b")], "a=010010 b=000110", "q=011000");
    runs("q", &[&assign("q", "|"), ""], "", "q=11");
}

#[test]
fn an_edge_is_watched_without_power_and_does_nothing_on_a_coil() {
    let rungs = [assign("up", &series(&["b", "a/16"])), assign("down", "a/32"), assign("same/16", "a")];
    let rungs = rungs.each_ref().map(String::as_str);
    runs("a b up down same", &rungs, "a=111010 b=011111", "up=000010 down=000101 same=111010");
    // The negation comes first, so this is not a falling edge: it fires in the first scan.
    runs("a q", &[&assign("q", &series(&["TRUE", "a/17"]))], "a=00110", "q=10001");
}

#[test]
fn pins_and_results_have_flags() {
    let and = call("And AND", "> _", &["a", "b"]);
    let pins = with(&and, &list("InputFlags", [flags("16"), flags("1")]));
    let result = with(&and, &member("Flags", &flags("1")));
    runs("a b p q", &[&assign("p", &pins), &assign("q", &result)], "a=011010 b=000010", "p=010000 q=111101");
}

#[test]
fn a_value_is_read_once_for_all_its_coils() {
    runs("a q", &[&assign("a/3 q", "a")], "a=10", "q=10");
}

#[test]
fn en_guards_only_its_own_box() {
    let guarded = call("Move MOVE", "EN > ENO _=q", &["b", &counter("a")]);
    runs("a b q n:INT counter:CTU", &[&guarded], "a=101000 b=000010", "n=112222 q=000011");
    let edge = call("Move MOVE", "EN > ENO _=q", &["b", "a/16"]);
    runs("a b q", &[&edge], "a=1101 b=0111", "q=0001");
}

#[test]
fn a_disabled_block_gets_no_inputs_and_its_eno_is_its_en() {
    let block = call("FunctionBlock CTU counter", "EN CU R PV > ENO Q CV=n:INT", &["a", "b", "", "9:INT"]);
    runs(
        "a b q n:INT counter:CTU",
        &[&assign("n:INT", "7:INT"), &assign("q", &block)],
        "a=1011 b=0110",
        "q=1011 counter.CU=0010 n=0711",
    );
}

#[test]
fn eno_without_en() {
    let block = call("FunctionBlock R_TRIG edge", "CLK > ENO Q", &["a"]);
    program("a edge:R_TRIG", &networks("Fbd", &[&block]))
        .run("check .")
        .refuses(&["ENO but no EN", "network 1"]);
    let function = call("Add ADD", "> ENO _=n:INT", &["n:INT", "1:INT"]);
    runs("q n:INT", &[&assign("q", &function)], "q=11", "q=00 n=12");
}

#[test]
fn a_disabled_box_without_eno_keeps_its_variable_unless_it_compares() {
    let sum = assign("n:INT", &call("Add +", "EN > _", &["a", "n:INT", "2:INT"]));
    let copy = assign("kept", &call("Move MOVE", "EN > _", &["a", "TRUE"]));
    let comparison = assign("q", &call("Gt GT", "EN > _", &["a", "n:INT", "0:INT"]));
    runs("a q kept n:INT", &[&sum, &copy, &comparison], "a=0101", "n=0224 kept=0111 q=0101");
}

#[test]
fn boxes_run_before_the_operands_beside_them_are_read() {
    let write = call("Move MOVE", "EN > ENO _=b", &["TRUE", "a"]);
    runs("a b q", &[&assign("q", &series(&["b", &write]))], "a=0110", "q=0110");
}

#[test]
fn a_shared_wire_lasts_until_the_next_scan() {
    let items =
        [assign("early", &shared(1, "")), shared(1, "a"), assign("a/3", "|"), assign("late", &shared(1, ""))];
    let items = items.each_ref().map(String::as_str);
    runs("a early late", &[&network(&items)], "a=1010", "early=0101 late=1010");
    runs("a early late", &[&network(&items[1..])], "a=1010", "late=1010");
    // Within one item, the definition runs first wherever it stands.
    runs("a q", &[&assign("q", &series(&[&shared(1, ""), &shared(1, "a")]))], "a=1010", "q=1010");
}

#[test]
fn a_short_circuit_skips_the_branch_with_a_box() {
    let rung = |mode| assign("q", &parallel(mode, "a", &[&series(&[&count("|"), "FALSE"]), "b"]));
    runs("a b q n:INT", &[&rung("BoxShortCircuit")], "a=00111 b=01010", "n=00112 q=00010");
    runs("a b q n:INT", &[&rung("Sequential")], "a=00111 b=01010", "n=00123 q=00010");
    // The skipped block is not even called with FALSE, so it sees no second edge.
    let rung = parallel("BoxShortCircuit", "a", &[&counter("|"), "b"]);
    runs("a b n:INT counter:CTU", &[&rung], "a=11101 b=01000", "n=11112");
}

#[test]
fn a_jump_skips_networks_and_a_return_the_rest() {
    let entries =
        [assign("Done/4", "a"), count("|"), labelled("Done", &network(&[&assign("???/8", "b")])), count("|")];
    runs("a b n:INT", &entries.each_ref().map(String::as_str), "a=0101 b=0011", "n=2344");
}

#[test]
fn a_network_that_is_commented_out_does_not_run() {
    let off = with(&network(&[&count("unknown")]), &plain("OutCommented", true));
    runs("n:INT", &[&off, &count("|")], "", "n=123");
}

#[test]
fn an_execute_box_runs_its_text() {
    let execute = |code| {
        let snippet = object("STSnippet", &member("STSnippet", &document(code)));
        with(&call("None EXECUTE", "EN > ENO", &["a"]), &(member("STSnippet", &snippet) + &plain("Id", "7L")))
    };
    runs(
        "a q n:INT",
        &[&assign("q", &execute("IF n < 2 THEN // note\nn := n + 1; END_IF"))],
        "a=0111",
        "n=0122 q=0111",
    );
    let broken = program("a n:INT", &networks("Ld", &["", &execute("n := 1;\nn := m;")]));
    broken.run("check .").refuses(&["unknown variable `m`", "POU `Main`, network 2, EXECUTE box #7, line 2"]);
}

#[test]
fn boxes_call_functions_methods_and_actions() {
    let library = "FUNCTION Twice : INT VAR_INPUT x : INT; END_VAR VAR_OUTPUT odd : BOOL; END_VAR
          Twice := 2 * x; odd := x MOD 2 = 1; END_FUNCTION
        FUNCTION_BLOCK Tally VAR_IN_OUT seen : BOOL; END_VAR VAR total : INT; END_VAR
          METHOD Add1 : INT VAR_INPUT x : INT; END_VAR total := total + x; Add1 := total; END_METHOD
          seen := TRUE; END_FUNCTION_BLOCK
        TYPE Tallies : ARRAY[1..2] OF Tally; END_TYPE";
    let entries = [
        call("Action Grow", ">", &[]),
        assign("d:INT", &call("Function Twice", "x > _ odd=q", &["n:INT"])),
        call("Method all[2].Add1", "x > Add1=sum:INT", &["n:INT"]),
        call("Method Tally.Add1 all[1]", "x > Add1=other:INT", &["5:INT"]),
        call("FunctionBlock Tally all[1]", "seen >", &["s"]),
        assign("m:INT", &call("Limit LIMIT", "> _", &["2:INT", "n:INT", "2:INT"])),
    ];
    let body = networks("Ld", &entries.each_ref().map(String::as_str));
    program_with(
        "q s n:INT m:INT d:INT sum:INT other:INT all:Tallies",
        &body,
        &part("Action", "Grow", &st("n := n + 1;")),
    )
    .with("library.st", library)
    .gives("", "d=246 q=101 sum=136 other=5,10,15 s=111 m=222");
}

#[test]
fn every_part_of_a_pou_may_be_drawn() {
    let ladder = |target: &str, value: &str| networks("Ld", &[&assign(target, value)]);
    let declared = |tag: &str, name: &str, declaration: &str, inside: &str| {
        format!("<{tag} Name=\"{name}\"><Declaration>{declaration}</Declaration>{inside}</{tag}>")
    };
    let body = |body: String| format!("<Implementation>{body}</Implementation>");
    let members = [
        part("Action", "Copy", &ladder("p", "a")),
        declared("Method", "Invert", "METHOD Invert : BOOL", &body(ladder("Invert", "a/1"))),
        declared(
            "Property",
            "Both",
            "PROPERTY Both : BOOL",
            &part("Get", "Get", &ladder("Both", &series(&["a", "b"]))),
        ),
        part("Transition", "Some", &ladder("Some", &either(&["a", "b"]))),
    ];
    program_with("a b p q r s", &st("Copy(); q := Invert(); r := Both; s := Some;"), &members.concat())
        .gives("a=0101 b=0011", "p=0101 q=1010 r=0001 s=0111");
}

#[test]
fn instruction_lists_run_across_their_networks() {
    let entries = [
        instructions(&["CAL||counter|(", "CU|:=|NOT a", "PV|:=|2|)"]),
        instructions(&["LD||counter.Q", "JMPCN||Done"]),
        instructions(&["LD||n", "ADD||1|,", "||2", "ST||n"]),
        labelled("Done", &instructions(&[""])),
    ];
    let body = networks("Il", &entries.each_ref().map(String::as_str));
    let folder = program("a n:INT counter:CTU", &body);
    folder.gives("a=01011", "n=00369");
    folder.changed("Main.TcPOU", "counter.Q", "counter.X").run("check .").refuses(&["network 2, line 1"]);
}

#[test]
fn what_is_not_understood_is_an_error_in_its_network() {
    let cases = [
        (object("BoxTreeMux", ""), "cannot execute a `BoxTreeMux` here"),
        (assign("q", "a/64"), "cannot execute the flags 64"),
        (assign("q", "a/48"), "cannot execute the flags 48"),
        (assign("q/5", "a"), "a jump or return with the flags 5"),
        (with(&assign("q", "a"), &plain("Twice", true)), "a `BoxTreeAssign` that has a `Twice`"),
        (assign("q", &parallel("Lazy", "a", &["a"])), "a `Mode` of `Lazy`"),
        (assign("???", "a"), "needs a variable"),
        (assign("q", &shared(4, "")), "the branch 4 does not start"),
        (shared(4, &shared(4, "")), "wired back to its own start"),
        (network(&[&shared(4, "a"), &shared(4, "a")]), "starts twice"),
        (assign("q", "a +"), "expected"),
        (assign("q", "typo"), "network 2, contact #"),
        (assign("Nowhere/4", "a"), "Nowhere"),
    ];
    for (entry, phrase) in cases {
        let body = networks("Ld", &[&assign("a", "a"), &entry]);
        program("a q", &body).run("check .").refuses(&[phrase, "POU `Main`, network 2"]);
    }
}

#[test]
fn a_broken_body_stops_only_a_program_that_needs_it() {
    let unused = pou("FUNCTION_BLOCK Unused", "q", &networks("Ld", &[&assign("q", "a +")]), "");
    program("n:INT", &st("n := n + 1;")).with("Unused.TcPOU", unused).gives("", "n=12");
}

#[test]
fn long_chains_of_shared_wires_meet_the_limit() {
    let links: Vec<String> = (0..300).map(|number| shared(number, &shared(number + 1, ""))).collect();
    let last = shared(300, "a");
    let links: Vec<&str> = links.iter().chain([&last]).map(String::as_str).collect();
    program("a q", &networks("Ld", &[&assign("q", &series(&links))]))
        .run("check .")
        .refuses(&["limit of 256"]);
}

/// A latch whose coil has the number 40.
fn latch() -> Folder {
    let rung = assign("q", &series(&[&either(&["start", "q"]), "stop/1"]));
    let rung = rung.replacen(&text("Operand", "q"), &(text("Operand", "q") + &plain("Id", "40L")), 1);
    program("start stop q", &networks("Ld", &[&with(&network(&[&rung]), &text("Title", "Motor"))]))
}

#[test]
fn a_ladder_is_drawn_and_stops_at_breakpoints() {
    latch().debugged("break Main#40; cycle 2; list").says(&["Network 1: Motor", "┫/┣", "#40 coil q"]);
}

#[test]
fn a_ladder_is_covered_and_mutated() {
    let folder = latch().with("a.cptest", "TEST starts\nSET start\nWAIT 1 S\nCHECK q\n");
    folder.run("test . --coverage").says(&["the contact `stop` was never open"]);
    folder.run("mutate .").says(&["the contact `stop` is bridged"]);
}

#[test]
fn a_failure_draws_the_network_with_its_open_contact() {
    let latch = assign("q", &series(&[&either(&["a", "q"]), "b"]));
    let folder = program("a b q", &networks("Ld", &[&assign("a", "|"), &latch]));
    let ran = folder.with("t.cptest", "WAIT 2 C\nCHECK q").run("test .");
    ran.says(&["rung   network 2 of ", "▲▲▲ never closed"]).exits(1);
}
