//! How long bodies are split into parts, and how many registers a part gets.

use scanrig_ir::shape::{MOST_REGISTERS, Shape, Temporaries};
use scanrig_lang::{Options, Sources};

fn shape_of(body: &str) -> Shape {
    let mut sources = Sources::default();
    let file = sources.add("test.st", format!("PROGRAM P VAR x : INT; END_VAR\n{body}\nEND_PROGRAM"));
    let program = scanrig_lang::compile(&mut sources, &[file], &Options::default()).program.unwrap();
    let function = program.functions().iter().find(|function| function.name == "P").unwrap();
    Shape::of(function, Temporaries::InRegisters)
}

#[test]
fn jumps_to_one_label_do_not_keep_a_long_body_in_one_part() {
    let with_jumps = |count: usize| shape_of(&("LD x\nEQ 1\nJMPC fin\n".repeat(count) + "fin: RET"));
    assert!(with_jumps(500).far_labels.is_empty());
    let long = with_jumps(6000);
    let statements = long.parts.last().unwrap().end;
    assert!(long.parts.len() > 3 && long.parts.iter().all(|part| part.len() < statements / 3));
    assert_eq!(long.far_labels.len(), 1);
}

#[test]
fn a_statement_that_cannot_be_split_gets_a_bounded_number_of_registers() {
    let shape = shape_of(&format!("x := MUX({}x);", "x, ".repeat(5000)));
    assert_eq!(shape.registers.iter().flatten().count(), MOST_REGISTERS);
}

#[test]
fn values_stay_right_when_their_registers_are_used_again() {
    // Each call is inlined, so one part has several times more cells than registers.
    let count = MOST_REGISTERS / 2;
    let instances: String = (0..=count).map(|n| format!("s{n} : Stage; ")).collect();
    let calls: String = (1..=count).map(|n| format!("s{n}(given := s{}.passed);\n", n - 1)).collect();
    let mut rig = crate::Rig::new(&format!(
        "FUNCTION_BLOCK Stage VAR_INPUT given : DINT; END_VAR VAR_OUTPUT passed : DINT; END_VAR
        VAR half : LREAL; is_odd : BOOL; END_VAR
        is_odd := given MOD 2 = 1; half := DINT_TO_LREAL(given) / 2.0;
        IF is_odd THEN passed := given + 3; ELSE passed := given + 1; END_IF;
        END_FUNCTION_BLOCK
        PROGRAM Main VAR {instances} END_VAR {calls} END_PROGRAM"
    ));
    rig.cycles(1);
    let mut given = 0;
    for n in 1..=count {
        let passed = given + if given % 2 == 1 { 3 } else { 1 };
        let expected = format!("{passed} {:.1}", f64::from(given) / 2.0);
        assert_eq!(rig.get(&format!("s{n}.passed s{n}.half")), expected);
        given = passed;
    }
}
