//! CFC in a `.TcPOU`.

use super::archive::{archive, list, member, object, plain, text};
use super::{part, program, program_with, st};
use crate::Folder;

/// A CFC with an element on each line. A line has the element's number, its kind, its text and its pins:
///
/// ```text
/// 1 Input a
/// 2 Box TON:delay IN<1 PT< >Q >ET
/// 3 Output q !Set<2.1
/// ```
///
/// `<2.1` connects an input to the second output of element 2. `!` negates a pin, and `&` makes it an in-out. A word
/// like `EnEno=true` is a member. An element stands as far down as its number says.
fn cfc(lines: &str) -> String {
    let items = lines.lines().map(|line| {
        let words: Vec<&str> = line.split_whitespace().collect();
        let id: u32 = words[0].parse().unwrap();
        let [mut inputs, mut outputs, mut names, mut connections] = [const { Vec::new() }; 4];
        let mut members = text("Bounds", &format!("0, {id}, 0, 0")) + &plain("Id", id);
        for word in &words[3..] {
            let pin = |kind: &str, number: u32, more: &str| {
                object(
                    kind,
                    &format!("{}{}{more}", plain("Negated", word.contains('!')), plain("Id", number)),
                )
            };
            let bare = word.replace(['!', '&'], "");
            if let Some((name, source)) = bare.split_once('<') {
                let number = 1000 * id + 100 + inputs.len() as u32;
                let latch = if words[1] == "Output" && !name.is_empty() {
                    plain("SetReset", name)
                } else {
                    String::new()
                };
                inputs.push(pin(
                    if word.contains('&') { "CFCInOutPin" } else { "CFCInputPin" },
                    number,
                    &latch,
                ));
                names.push(name.to_string());
                if !source.is_empty() {
                    let (element, output) = source.split_once('.').unwrap_or((source, "0"));
                    let source = 1000 * element.parse::<u32>().unwrap() + output.parse::<u32>().unwrap();
                    connections.push(object(
                        "CFCConnection",
                        &(plain("SourcePinId", source) + &plain("DestPinId", number)),
                    ));
                }
            } else if let Some(name) = bare.strip_prefix('>') {
                outputs.push(pin("CFCOutputPin", 1000 * id + outputs.len() as u32, ""));
                names.push(name.into());
            } else {
                let (name, value) = word.split_once('=').unwrap();
                members += &plain(name, value);
            }
        }
        let label = |value: &str| object("CFCText", &text("Text", value));
        let items =
            |name: &str, items: Vec<String>| member(name, &object("CFCItemList", &list("InnerList", items)));
        let (title, instance) = words[2].split_once(':').unwrap_or((words[2], ""));
        let texts = |names: &[String]| items("Texts", names.iter().map(|name| label(name)).collect());
        members += &match words[1] {
            "Box" => {
                names.extend([title.into(), instance.into()]);
                items("Inputs", inputs) + &items("Outputs", outputs) + &texts(&names)
            }
            "Composer" => member("Output", &outputs[0]) + &items("Inputs", inputs) + &texts(&names),
            "Selector" => member("Input", &inputs[0]) + &items("Outputs", outputs) + &texts(&names),
            kind => {
                if kind == "Input" && outputs.is_empty() {
                    outputs.push(object("CFCOutputPin", &plain("Id", 1000 * id)));
                }
                let pins = [member("Input", &inputs.concat()), member("Output", &outputs.concat())];
                pins.concat() + &member("Text", &label(title))
            }
        };
        connections.concat() + &object(&format!("CFC{}Element", words[1]), &members)
    });
    archive("CFC", &member("Items", &object("CFCItemList", &list("InnerList", items))))
}

fn order(is_explicit: bool) -> String {
    let property = object("CFCProperty", &plain("UseExplicitExecutionOrder", is_explicit));
    format!("<ObjectProperties><XmlArchive><Data>{property}</Data></XmlArchive></ObjectProperties>")
}

#[test]
fn pins_negate_set_and_reset() {
    let body = cfc(
        "1 Input a\n 2 Input b\n 3 Box AND <1 !<2 >!\n 4 Output p <3\n 5 Output q Set<1\n 6 Output q !Reset<2",
    );
    program("a b p q", &body).gives("a=01001 b=11100", "p=11110 q=01100").traces(
        "openplc",
        "a=01001 b=11100",
        "q=01100",
    );
}

#[test]
fn elements_run_in_their_listed_order_or_by_the_flow_of_data() {
    let body = cfc("4 Output n <3\n 1 Input m\n 2 Input 1\n 3 Box + <1 <2 >\n 5 Output m <3");
    program("n:INT m:INT", &body).gives("", "n=012 m=123");
    program_with("n:INT m:INT", &body, &order(true)).gives("", "n=012");
    program_with("n:INT m:INT", &body, &order(false)).gives("", "n=123");
    // The upper network runs first, wherever the file lists it.
    let body = cfc("3 Input p\n 4 Output q <3\n 1 Input a\n 2 Output p <1");
    program_with("a p q", &body, &order(false)).gives("a=010", "q=010");
    program("a p q", &body).gives("a=010", "q=001");
}

#[test]
fn a_variable_is_read_by_each_element_that_it_feeds() {
    program("a q", &cfc("1 Input a\n 2 Output a Reset<1\n 3 Output q <1")).gives("a=10", "q=00");
}

#[test]
fn a_feedback_loop_sees_the_last_scan() {
    program("n:INT", &cfc("1 Input 1\n 2 Box ADD <1 <2 >\n 3 Output n <2")).gives("", "n=123");
    let body = |start| {
        cfc(&format!(
            "1 Input INT#1\n 2 Box ADD <1 <3 >\n 3 Box MOVE <2 > IsFeedbackStart={start}\n 4 Output n <3"
        ))
    };
    program_with("n:INT", &body(false), &order(false)).gives("", "n=123");
    program_with("n:INT", &body(true), &order(false)).gives("", "n=012");
}

#[test]
fn a_box_may_have_en_and_eno() {
    let body = cfc("1 Input a\n 2 Input b\n 3 Output early <4
        4 Box CTU:counter EN<1 CU<2 R< PV< >ENO >Q >CV EnEno=true\n 5 Output q <4
        6 Input 5\n 7 Box MOVE <4 <6 > > EnEno=true\n 8 Output n <7.1");
    program("a b q early n:INT counter:CTU", &body)
        .gives("a=0110 b=1010", "q=0110 early=0011 counter.CV=0011 n=0555");
}

#[test]
fn jumps_returns_and_connection_marks() {
    let body = cfc("1 Input a\n 2 Jump Done <1\n 3 Input n+1\n 4 Output n <3\n 5 Label Done
        6 Input b\n 7 SourceConnectionMark Far <6\n 8 SinkConnectionMark Far >\n 9 Return RETURN <8\n 10 Output n <3
        11 Comment Note");
    program("a b n:INT", &body).gives("a=0101 b=0011", "n=2344");
}

const LIBRARY: &str = "TYPE Pair : STRUCT low : INT := 3; high : INT; END_STRUCT END_TYPE
    FUNCTION_BLOCK Grow VAR_INPUT CONSTANT by1 : INT := 1; END_VAR VAR_IN_OUT total : INT; END_VAR
      total := total + by1; END_FUNCTION_BLOCK";

#[test]
fn structures_are_composed_and_selected() {
    let body = cfc("1 Input n\n 2 Composer - low< high<1 >Pair\n 3 Output whole <2
        4 Input whole\n 5 Selector - Pair<4 >low >high\n 6 Box ADD <5 <5.1 >\n 7 Output n <6");
    let folder = program("n:INT whole:Pair", &body).with("library.st", LIBRARY);
    folder.gives("", "n=369 whole.high=036");
    folder
        .changed(
            "Main.TcPOU",
            "\"low\"</v>\n</o>\n<o t=\"CFCText\">\n<v n=\"Text\">\"high\"</v>\n</o>\n</l2>",
            "\"low\"</v></o><o><v n=\"Text\">\"hi\"</v></o></l2>",
        )
        .run("check .")
        .refuses(&["`Pair` has no member `hi`", "box #5"]);
}

#[test]
fn boxes_have_in_outs_and_parameters_and_call_actions() {
    let body =
        cfc("1 Input n\n 2 Box Grow:grow &total<1 Parameters=here\n 3 Box Double KindOfCall=LocalAction");
    let with_parameter = |origin| {
        let parameter = object(
            "CFCParameter",
            &[text("Identifier", "by1"), text("Value", "2"), plain("Origin", origin)].concat(),
        );
        let body = body.replace(&plain("Parameters", "here"), &list("Parameters", [parameter]));
        program_with("n:INT grow:Grow", &body, &part("Action", "Double", &st("n := 2 * n;")))
            .with("library.st", LIBRARY)
    };
    with_parameter("Project").gives("", "n=4,12");
    with_parameter("PLC").gives("", "n=2,6");
}

#[test]
fn what_is_not_understood_is_an_error_with_its_place() {
    let cases = [
        ("1 Macro a", "a `CFCMacroElement` here"),
        ("1 Input a\n 2 Output a Ref<1", "a `SetReset` of `Ref`"),
        ("1 Input a Forced=true", "that has a `Forced`"),
        ("2 Output a <1", "no output has the number 1000"),
        ("1 Input ???\n 2 Output a <1", "needs a variable"),
        ("1 Box TON:??? IN<", "no instance yet"),
        ("1 Box TON:a IN< >Q EnEno=true", "are not its first pins"),
        ("1 Input typo\n 2 Output a <1", "input #1 `typo`"),
    ];
    for (lines, phrase) in cases {
        program("a", &cfc(lines)).run("check .").refuses(&[phrase, "POU `Main`"]);
    }
}

fn gate() -> Folder {
    program("a b q", &cfc("1 Input a\n 2 Input b\n 3 Box AND <1 <2 >\n 4 Output q <3"))
}

#[test]
fn a_cfc_is_drawn_covered_and_mutated() {
    gate().debugged("break Main#3; cycle 2; list").says(&["Breakpoint 1 at Main#3", "┤IN1"]);
    let folder = gate().with("a.cptest", "TEST starts\nSET a\nSET b\nWAIT 1 S\nCHECK q\n");
    folder.run("test . --coverage").says(&["IN1 of AND #3"]);
    folder.run("mutate .").says(&["the AND block becomes OR"]);
}
