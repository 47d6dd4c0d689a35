//! The index finds the uses of a name that a user types, and only those.

use scanrig_lang::index::{Index, UseKind};
use scanrig_lang::{Dialect, Options, Sources};

const LINE: &str = include_str!("index/line.st");
const OBJECTS: &str = include_str!("index/objects.st");

struct Project(Index, Sources);

impl Project {
    fn new(text: &str, dialect: Dialect) -> Project {
        let mut sources = Sources::default();
        let file = sources.add("p.st", text);
        let mut options = Options::default();
        (options.rules, options.builds_index) = (dialect.rules(), true);
        Project(scanrig_lang::compile(&mut sources, &[file], &options).index.unwrap(), sources)
    }

    /// Checks the uses of `name` besides its declarations. Each is its kind and the code that names it.
    #[track_caller]
    fn has(&self, name: &str, expected: &[&str]) {
        let uses =
            self.0.uses(name).unwrap().uses.into_iter().filter(|found| found.kind != UseKind::Declaration);
        let found: Vec<String> = uses
            .map(|found| format!("{:?} {}", found.kind, self.1.quote(self.1.lines(found.span))))
            .collect();
        assert_eq!(found, expected, "{name}");
    }

    #[track_caller]
    fn refuses(&self, name: &str, code: &str, hint: &str) {
        let problem = self.0.uses(name).unwrap_err();
        assert_eq!(problem.code().name(), code);
        assert!(problem.hint().unwrap_or_default().contains(hint), "{problem:?}");
    }
}

fn line() -> Project {
    Project::new(LINE, Dialect::Standard)
}

#[test]
fn an_instance_has_only_its_own_uses_and_a_type_has_those_of_all_instances() {
    let (write, inlet) = ("Write Open := Wanted", "Read inlet(Wanted := delay.Q, Open => Lamp)");
    for name in ["main.inlet.Open", "inlet.Open", "Line.inlet.Open", "plc.CPU.MAIN.inlet.open"] {
        line().has(name, &[write, inlet]);
    }
    line().has("Valve.Open", &[write, inlet, "Read delay(IN := drain.Open)"]);
    line().has("drain.Wanted", &["Write drain(TRUE)", "Read Open := Wanted"]);
    line().has("main.inlet.Total", &["Write Total := Total + 1", "Read Total := Total + 1"]);
}

#[test]
fn a_member_is_used_with_its_whole_and_through_an_in_out() {
    line().has("home.x", &["Write home := here"]);
    line().has(
        "here.x",
        &["Write moved.x := moved.y", "Write Move(here)", "Read home := here", "Read levels[1] := here.x"],
    );
    line().has("here.y", &["Read moved.x := moved.y", "Read home := here", "Read Move(here)"]);
    line().has("Point.y", &["Write home := here", "Read moved.x := moved.y", "Read home := here"]);
}

#[test]
fn constant_indexes_and_bits_are_told_apart() {
    line().has("levels[1]", &["Write levels[1] := here.x", "Write levels[i] := levels[2]"]);
    line().has("levels[3]", &["Write levels[i] := levels[2]", "Address p := REF(levels[3])"]);
    line().has("flags.3", &["Write flags.3 := flags.4"]);
    line().has("flags.%B1", &[]);
    line().has("p", &["Write p := REF(levels[3])", "Read p^ := 4"]);
}

#[test]
fn an_address_and_its_variables_share_their_uses() {
    for name in ["Lamp", "%QX0.0", "%q0.0"] {
        line().has(name, &["Write inlet(Wanted := delay.Q, Open => Lamp)", "Write %QX0.0 := FALSE"]);
    }
    assert_eq!(line().0.uses("Fixed").unwrap().address.unwrap(), "%QX1.0");
    let overlapping = Project::new(OBJECTS, Dialect::Codesys);
    overlapping.has("%QX1.7", &["Write whole := 0", "Read low := whole.READY"]);
    overlapping.has("far", &["Write far := axis.Status.Error", "Read axis(Enable := far)"]);
}

#[test]
fn charts_instruction_lists_and_standard_blocks_write_too() {
    let transitions =
        ["Dark TO Lit := Dark.T > T#1s; END_TRANSITION", "Lit TO Dark := Lit.X; END_TRANSITION"];
    let [enters, leaves] = transitions.map(|text| format!("Write TRANSITION FROM {text}"));
    line().has("Lit.X", &[&enters, &leaves, &leaves.replace("Write", "Read")]);
    line().has("blink.Light", &["Write STEP Lit: Light(N); END_STEP"]);
    line().has("Latch.Light", &["Write S Light"]);
    line().has("delay.Q", &["Write delay(IN := drain.Open)", "Read inlet(Wanted := delay.Q, Open => Lamp)"]);
    line().has("delay.PT", &["Write delay : TON := (PT := T#1s)"]);
}

#[test]
fn a_pou_has_its_instances_and_its_calls() {
    let (instances, inlet) = ("Type inlet, drain : Valve", "Call inlet(Wanted := delay.Q, Open => Lamp)");
    line().has("Valve", &[instances, inlet, "Call drain(TRUE)"]);
    line().has("Move", &["Call Move(here)"]);
    line().has("Gear.Forward", &["Read g := Forward"]);
}

#[test]
fn objects_and_references_are_followed_in_a_project_with_an_error() {
    let project = Project::new(OBJECTS, Dialect::Codesys);
    project.has("Motor.Start", &["Call d.Start()", "Call .Start()"]);
    project.has("m.speed", &["Write METHOD Start speed := 1; END_METHOD", "Address d := m"]);
    project.has("f.speed", &["Write METHOD Start speed := 1; END_METHOD", "Write speed := 2"]);
    project.has(
        "count",
        &[
            "Write target := 0",
            "Write r := r + 1",
            "Address r REF= count",
            "Address Clear(count)",
            "Read r := r + 1",
        ],
    );
    project.has("READY", &["Read low := whole.READY"]);
    project.has("axis.status.error", &["Read far := axis.Status.Error"]);
    project.has("axis.Enable", &["Write axis(Enable := far)"]);
}

#[test]
fn in_outs_that_pass_a_variable_round_in_a_circle_end_the_search() {
    let text = "FUNCTION F : BOOL VAR_IN_OUT a : INT; END_VAR\nF(a);\nEND_FUNCTION
        PROGRAM Main VAR n : INT; END_VAR\nF(n);\nEND_PROGRAM";
    Project::new(text, Dialect::Standard).has("n", &["Write F(a)", "Write F(n)"]);
}

#[test]
fn a_wrong_name_is_refused_with_the_names_that_could_be_meant() {
    let project = line();
    project.refuses("Light", "ambiguous-name", "`Blinker.Light`, `Latch.Light`");
    project.refuses("Lmap", "unknown-variable", "`Line.Lamp`");
    project.refuses("main.inlet.Opn", "unknown-member", "`Open`");
    project.refuses("%QX0.1", "wrong-address", "`%QX0.0`, `%QX1.0`");
    project.refuses("levels[4]", "wrong-array-index", "");
    project.refuses("flags.16", "wrong-bit-access", "");
    for text in ["", "1 +", "a..b", "'é'"] {
        project.refuses(text, "not-a-variable", "write a name");
    }
}
