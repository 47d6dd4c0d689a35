//! SFC in a `.TcPOU`. A cycle lasts 10 ms.

use super::archive::{archive, list, member, object, plain, text};
use super::{part, program, program_with, st};
use crate::Folder;

const GUIDS: [(&str, &str); 11] = [
    ("name", "38391c6d"),
    ("initial", "6844a48e"),
    ("parallel", "23bdaa98"),
    ("excluded", "01580b27"),
    ("entry", "a6b08bd8"),
    ("main", "700a583f"),
    ("exit", "a2621e18"),
    ("min", "cacf1a68"),
    ("max", "b693554c"),
    ("qualifier", "e174fc0d"),
    ("unknown", "12345678"),
];

/// An element. `properties` is like `Fill; main=Count; max=T#1s`, and starts with the name.
fn element(kind: &str, properties: &str, inside: Vec<String>) -> String {
    let attributes = format!("name={properties}");
    let attributes = attributes.split("; ").map(|property| {
        let (key, value) = property.split_once('=').unwrap_or((property, "TRUE"));
        let (_, guid) = GUIDS.iter().find(|(known, _)| *known == key).unwrap();
        let value = member("Value", &object("StringValue", &text("Value", value)));
        object("SFCAttribute", &(plain("AttributeId", format!("{{{guid}-0000}}")) + &value))
    });
    let inside = member("ElementList", &object("SFCElementList", &list("InnerList", inside)));
    object(kind, &(inside + &list("Attributes", attributes)))
}

/// A sequence, with a `|` between its elements: `[Step]`, `>Jump`, a condition, or a branch's XML. After a step's
/// properties come its actions, as in `[Fill + Valve; qualifier=N]`.
fn sequence(elements: &str) -> String {
    let elements = elements.split(" | ").map(|short| {
        if let Some(step) = short.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            let mut parts = step.split(" + ");
            let own = parts.next().unwrap();
            element(
                "SFCStep",
                own,
                parts.map(|action| element("SFCActionAssociation", action, Vec::new())).collect(),
            )
        } else if let Some(target) = short.strip_prefix('>') {
            element("SFCJump", target, Vec::new())
        } else if short.starts_with('<') {
            short.into()
        } else {
            element("SFCTransition", short, Vec::new())
        }
    });
    element("SFCSegment", "", elements.collect())
}

fn branch(properties: &str, arms: &[&str]) -> String {
    element("SFCBranch", properties, arms.iter().map(|arm| sequence(arm)).collect())
}

fn chart(elements: &str) -> String {
    archive("SFC", &member("Root", &sequence(elements)))
}

/// The settings of a POU, which switch on these `flags`.
fn settings(flags: &str, others: &str) -> String {
    let entry = |flag: &str| format!("<v>{flag}</v><o>{}{}</o>", plain("Use", true), plain("Declare", true));
    let flags: String = flags.split_whitespace().map(entry).collect();
    let property = object("SFCProperty", &format!("<d2 n=\"Flags\">{flags}</d2>{others}"));
    format!("<ObjectProperties><XmlArchive><Data>{property}</Data></XmlArchive></ObjectProperties>")
}

/// `q` is on in the step `On`, which has these further properties.
fn lamp(properties: &str) -> String {
    chart(&format!("[Off; initial] | a | [On1{properties} + q] | b | >Off"))
}

#[test]
fn steps_run_their_actions_before_the_transitions() {
    program("a b q", &lamp("")).gives("a=01000 b=00010", "q=00110");
    // A chart that ends in a transition starts again.
    program("a q", &chart("[Off; initial] | a | [Lit + q] | TRUE")).gives("a=10100", "q=01010");
}

#[test]
fn a_step_has_its_own_actions() {
    let actions = [("Enter", 1), ("Stay", 2), ("Leave", 3)];
    let actions = actions.map(|(name, digit)| part("Action", name, &st(&format!("n := n * 10 + {digit};"))));
    program_with("a b q n:DINT", &lamp("; entry=Enter; main=Stay; exit=Leave"), &actions.concat())
        .gives("a=10000 b=00100", "n=0,12,122,1223,1223");
}

#[test]
fn qualifiers_have_durations() {
    let body = chart(
        "[Wait; initial + p; qualifier=D T#20ms + q; qualifier=L limit + s; qualifier=S] | a | [End + s; qualifier=R] | FALSE",
    );
    program("a p q s limit:TIME:=T#10ms", &body).gives("a=00010", "p=00110 q=10000 s=11110");
}

#[test]
fn the_leftmost_alternative_wins_and_parallel_arms_wait_for_each_other() {
    let choice = branch("; parallel=FALSE", &["a | [Left1 + p] | TRUE", "b | [Right1 + q] | TRUE | >Start"]);
    program("a b p q", &chart(&format!("[Start; initial] | {choice} | >Start")))
        .gives("a=1000 b=1010", "p=0100 q=0001");
    let both = branch("; parallel", &["[One + p]", "[Two] | a | [Three + q]"]);
    program("a p q", &chart(&format!("[Start; initial] | TRUE | {both} | TRUE | [End] | FALSE")))
        .gives("a=00100", "p=01110 q=00010");
}

#[test]
fn alternatives_may_end_in_steps_and_macros_are_read_in_place() {
    let choice = branch("", &["a | [Left1 + p]", "b | [Right1 + q]"]);
    let hidden = element("SFCMacro", "Hidden", vec![sequence("[Inner + r]")]);
    program("a b p q r", &chart(&format!("[Start; initial] | {choice} | TRUE | {hidden} | TRUE")))
        .gives("a=100000 b=000100", "p=010000 q=000010 r=001001");
}

#[test]
fn what_is_excluded_from_the_build_does_not_run() {
    let body = chart(
        "[Start; initial + p; excluded] | FALSE; excluded | [Gone; excluded + p] | TRUE | [End + q] | FALSE",
    );
    program("p q", &body).gives("", "p=00 q=01");
}

#[test]
fn a_step_stays_for_its_minimum_time() {
    program("a b q", &lamp("; min=T#20ms")).gives("a=100000 b=111111", "q=011100");
}

#[test]
fn a_step_that_passes_its_maximum_time_sets_the_error() {
    let names = "a b q";
    let folder = |flags| program_with(names, &lamp("; max=T#10ms"), &settings(flags, ""));
    folder("Error ErrorStep ErrorPOU").gives("a=10000 b=00010", "SFCError=00011 q=01110");
    let ran = folder("Error ErrorStep ErrorPOU").with("in.csv", "cycle,a\n1,1\n");
    ran.run("run . --cycles 4 --input in.csv --var SFCErrorStep --var SFCErrorPOU")
        .says(&["'On1'", "'Main'"]);
    folder("Error EnableLimit").gives("a=100000 SFCEnableLimit=000011", "SFCError=000011");
    // The step's time starts again once the error is acknowledged.
    folder("Error QuitError").gives("a=10000000 SFCQuitError=00001100", "SFCError=00010001");
    folder("Error Init").gives("a=100000 SFCInit=000010", "SFCError=000100");
}

#[test]
fn only_the_first_timeout_is_named() {
    let body = chart("[First; initial; max=T#0ms] | First.t > T#10ms | [Second; max=T#0ms] | FALSE");
    program_with("", &body, &settings("Error ErrorStep", ""))
        .run("run . --cycles 9 --var SFCErrorStep")
        .says(&["'First'"]);
}

#[test]
fn tipping_takes_one_step_at_a_time() {
    program_with("a b q", &lamp(""), &settings("Tip TipMode", ""))
        .gives("a=111111 b=111111 SFCTipMode=111111 SFCTip=011010", "q=001110")
        .gives("a=000000 b=000100 SFCTip=010000", "q=001100");
}

#[test]
fn flags_come_from_the_pou_or_its_project() {
    let stays_on = "a=1000 SFCReset=0010";
    let project = |options: &str| {
        let options = format!("<PlcProjectOptions><d n=\"Values\">{options}</d></PlcProjectOptions>");
        format!("<Project><ItemGroup><Compile Include=\"Main.TcPOU\"/></ItemGroup>{options}</Project>")
    };
    let folder = |flags, uses_defaults: bool, options| {
        program_with("a b q SFCReset", &lamp(""), &settings(flags, &plain("UseDefaults", uses_defaults)))
            .with("P.plcproj", project(options))
    };
    folder("Reset", false, "").gives(stays_on, "q=0100");
    folder("Reset", true, "").gives(stays_on, "q=0111");
    folder("", true, "<v>FlagUseReset</v><v>True</v>").gives(stays_on, "q=0100");
    folder("", false, "<v>FlagUseReset</v><v>True</v>").gives(stays_on, "q=0111");
    // Without any settings, the declaration is enough.
    program("a b q SFCReset", &lamp("")).gives(stays_on, "q=0100");
    program_with("a b q SFCErrorAnalyzation:STRING", &lamp(""), &settings("SFCErrorAnalyzation", ""))
        .run("check .")
        .refuses(&["uses the flag `SFCErrorAnalyzation`"]);
}

#[test]
fn steps_and_actions_have_implicit_variables() {
    let watch = part("Action", "Watch", &st("p := Lit._x; q := _Lit.x; t := Lit._t;"))
        + &part("Action", "Work", &st(";"));
    let body = chart("[Off; initial + Watch; qualifier=S] | a | [Lit + Work] | Lit.t >= T#10ms");
    program_with("a p q t:TIME", &body, &watch)
        .gives("a=10000", "p=01100 q=01100 _Work._x=01100 _Work.x=01110");
}

#[test]
fn a_named_transition_is_computed_in_each_scan_unless_the_settings_say_otherwise() {
    let body = chart("[Start; initial] | a | [End] | Counted");
    let counted = part("Transition", "Counted", &st("n := n + 1; Counted := FALSE;"));
    let folder = |active_only: bool| {
        program_with("a n:INT", &body, &(settings("", &plain("CalcActiveTransOnly", active_only)) + &counted))
    };
    folder(false).gives("a=0100", "n=1234");
    folder(true).gives("a=0100", "n=0012");
}

#[test]
fn an_action_may_be_a_chart() {
    let inner = part("Action", "Inner", &chart("[Init; initial] | TRUE | [Lit + q] | Lit.x"));
    program_with("a q", &chart("[Init; initial] | a | [Busy; main=Inner] | FALSE"), &inner)
        .gives("a=10000", "q=00101");
}

#[test]
fn a_broken_chart_is_refused_with_its_place() {
    let mixed = branch("", &["a", "a | [Two]"]);
    let cases = [
        ("[One; initial] | [Two]".into(), "`Two` follows a step"),
        ("[One; initial] | a | a".into(), "follows another transition, with no step"),
        ("[One; initial] | a | >Nowhere".into(), "there is no step `Nowhere`"),
        ("[One; initial; unknown=3]".into(), "whose property {12345678-0000} is `3`"),
        ("[One; initial] | a; max=T#1s".into(), "a `SFCTransition` whose property"),
        ("[One; initial + a; qualifier=Z]".into(), "the qualifier `Z`"),
        ("[One; initial + a; qualifier=D]".into(), "needs a duration"),
        ("[One; initial; min=a]".into(), "TIME"),
        ("[One; initial] | typo".into(), "transition #"),
        (format!("[One; initial] | {}", object("SFCLoop", "")), "a `SFCLoop` here"),
        (format!("[One; initial] | {}", branch("; parallel", &["a"])), "must follow a transition"),
        (format!("[One; initial] | {mixed}"), "others in a transition"),
    ];
    for (elements, phrase) in cases {
        program("a", &chart(&elements)).run("check .").refuses(&[phrase, "POU `Main`"]);
    }
}

fn timed_lamp() -> Folder {
    program("a b q", &lamp("; min=T#20ms"))
}

#[test]
fn a_chart_is_drawn_and_stops_at_breakpoints() {
    timed_lamp().debugged("break Main#3; SET a; cycle 5; list").says(&[
        "(step On1)",
        "cycle 2",
        "│min│ T#20ms",
    ]);
}

#[test]
fn a_chart_is_covered_and_mutated() {
    let folder = timed_lamp().with("a.cptest", "TEST starts\nSET a\nWAIT 1 S\nCHECK q\n");
    folder.run("test . --coverage").says(&["the transition from On1 to Off never fired"]);
    folder.run("mutate .").says(&["T#20ms"]);
}
