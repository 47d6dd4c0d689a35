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
