//! The names that other languages and other vendors have for values, members and functions, with what ST has for each.

use scanrig_base::time::parse_duration;

use crate::name::Caseless;
use crate::record::Record;
use crate::syntax::ast::Name;
use crate::types::Type;

/// The words for TRUE and for FALSE in other programming languages, and in human ones.
const TRUTH_VALUES: [(&str, &[&str]); 2] = [
    (
        "TRUE",
        &["ON", "HIGH", "YES", "VERDADERO", "VERDADEIRO", "WAHR", "VRAI", "VERO", "PRAWDA", "ИСТИНА", "真"],
    ),
    ("FALSE", &["OFF", "LOW", "NO", "FALSO", "FALSCH", "FAUX", "FAŁSZ", "ЛОЖЬ", "假"]),
];

/// The members of Rockwell's and Siemens' timers and counters, each with the standard's members that do the same job.
/// The first one that the block has counts.
const MEMBERS: [(&[&str], &[&str]); 9] = [
    (&["DN", "DONE", "OUT", "OUTPUT", "Q", "Q1", "QU", "QD"], &["Q", "QU", "Q1"]),
    (&["ACC", "ELAPSED", "VALUE", "COUNT", "TIME", "CV", "ET"], &["ET", "CV"]),
    (&["PRE", "PRESET", "PV", "PT", "TV"], &["PT", "PV"]),
    (&["EN", "ENABLE", "TIMERENABLE", "INPUT", "IN", "START"], &["IN", "CU", "CD", "CLK"]),
    (&["RES", "RESET", "R", "R1", "RESET1"], &["R", "R1"]),
    (&["SET", "S", "S1", "SET1"], &["S", "S1"]),
    (&["LOAD"], &["LD"]),
    (&["UP"], &["CU"]),
    (&["DOWN"], &["CD"]),
];

/// The standard blocks, each with the parameters that only it and its close relatives have, and then its others.
const BLOCKS: [(&str, &[&str], &[&str]); 7] = [
    ("TON", &["PT", "ET"], &["IN", "Q"]),
    ("CTU", &["CU", "PV", "CV"], &["R", "RESET", "Q"]),
    ("CTD", &["CD"], &["LD", "LOAD", "PV", "CV", "Q"]),
    ("CTUD", &["CU", "CD", "QU", "QD"], &["R", "LD", "PV", "CV"]),
    ("R_TRIG", &["CLK"], &["Q"]),
    ("SR", &["S1"], &["R", "Q1"]),
    ("RS", &["R1"], &["S", "Q1"]),
];

/// Functions and instructions of C, Python, Arduino and Rockwell, each with the hint for it.
const CALLS: [(&[&str], &str); 15] = [
    (
        &["DELAY", "SLEEP", "WAIT", "PAUSE"],
        "a PLC program never waits: declare `Delay : TON;`, call `Delay(IN := …, PT := T#1s);`, and read `Delay.Q`",
    ),
    (
        &["PRINT", "PRINTF", "PRINTLN", "WRITELN"],
        "a PLC has no console: store the value in a variable, which `scanrig run` shows",
    ),
    (
        &["DIGITALWRITE", "ANALOGWRITE", "PINMODE"],
        "declare the output, as in `Lamp AT %QX0.0 : BOOL;`, and assign to it",
    ),
    (
        &["DIGITALREAD", "ANALOGREAD", "INPUT"],
        "declare the input, as in `Start AT %IX0.0 : BOOL;`, and use its name",
    ),
    (&["POW"], "write `a ** b`, or `EXPT(a, b)`"),
    (&["STRLEN", "LENGTH"], "write `LEN`"),
    (&["INT", "ROUND"], "convert with `REAL_TO_INT`, which rounds, or with `TRUNC`, which does not"),
    (&["REAL", "FLOAT"], "convert with a function such as `INT_TO_REAL`"),
    (&["STR", "STRING"], "convert with a function such as `INT_TO_STRING`"),
    (&["OTE", "MOV"], "assign with `:=`, as in `Motor := Start;`"),
    (&["OTL", "OTU", "SET", "RESET"], "assign inside an IF, as in `IF Start THEN Motor := TRUE; END_IF;`"),
    (&["XIC", "XIO"], "use the variable itself, or with NOT in front"),
    (
        &["ONS", "OSR", "OSF"],
        "declare an instance of `R_TRIG` or `F_TRIG`, call it with `CLK := …`, and read its `Q`",
    ),
    (&["RES"], "a timer is reset by a call with `IN := FALSE`, and a counter by a call with `R := TRUE`"),
    (&["JSR"], "write the routine as a FUNCTION_BLOCK, declare an instance of it, and call the instance"),
];

fn is_among(name: &str, names: &[&str]) -> bool {
    names.iter().any(|known| known.is_same_name(name))
}

/// TRUE or FALSE, if `name` is another word for it.
pub(super) fn truth_value(name: &str) -> Option<&'static str> {
    TRUTH_VALUES.into_iter().find(|(_, words)| is_among(name, words)).map(|(value, _)| value)
}

/// The hint for the unknown `name`, which is read where a value of type `wanted` is likely.
pub(super) fn value_hint(name: &str, wanted: Option<&Type>) -> Option<String> {
    let duration = name.strip_prefix(['T', 't']).filter(|rest| parse_duration(rest).is_ok());
    Some(match name.folded().as_str() {
        "DEFAULT" | "OTHERWISE" => "the last branch of a CASE starts with `ELSE`, and has no colon".into(),
        "NONE" | "NIL" | "NULLPTR" if wanted.is_some_and(|ty| ty.pointer().is_some()) => {
            "write `NULL`".into()
        }
        _ => format!("a duration is written like `T#{}`", duration?),
    })
}

/// The standard block that has all these `parameters`, if they tell it from the others.
pub(super) fn standard_block(parameters: &[&str]) -> Option<&'static str> {
    let fits = |own: &[&str], others: &[&str]| {
        parameters.iter().any(|name| is_among(name, own))
            && parameters.iter().all(|name| is_among(name, own) || is_among(name, others))
    };
    BLOCKS.into_iter().find(|(_, own, others)| fits(own, others)).map(|(block, ..)| block)
}

/// The parameter of the standard block `record` that has the job of the parameter `name` of another vendor's block.
pub(crate) fn standard_parameter(name: &Name, record: &Record) -> Option<&'static str> {
    let (_, standard) = MEMBERS.into_iter().find(|(others, _)| is_among(&name.text, others))?;
    standard.iter().copied().find(|member| record.fields.contains(member))
}

/// The hint for `owner.name`, where `owner` is an instance of the standard block `record`.
pub(super) fn member_hint(owner: &Name, name: &Name, record: &Record) -> Option<String> {
    if name.is("TT") && record.name == "TON" {
        return Some(format!("a TON is timing while `{owner}.IN AND NOT {owner}.Q`"));
    }
    standard_parameter(name, record)
        .map(|member| format!("a {} calls it `{member}`: write `{owner}.{member}`", record.name))
}

/// The hint for a call of the unknown function `name`.
pub(super) fn call_hint(name: &str) -> Option<&'static str> {
    CALLS.into_iter().find(|(names, _)| is_among(name, names)).map(|(_, hint)| hint)
}

/// The hint for a statement that is only `name`.
pub(crate) fn bare_name_hint(name: &Name) -> &'static str {
    match name.text.folded().as_str() {
        "BREAK" => "leave a loop with `EXIT`; a branch of a CASE ends by itself",
        "PASS" | "NOP" => "a statement that does nothing is a `;` alone",
        _ => "assign to it with `:=`, or call it with `()`",
    }
}
