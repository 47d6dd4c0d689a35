//! Past a limit, the refusal names it.

use crate::{compile, errors};

fn assert_names_limit(source: &str, limit: &str) {
    let errors = errors(source);
    assert!(errors.len() == 1 && errors[0].contains(limit), "{errors:?}");
}

fn assert_accepted(source: &str) {
    let (compilation, _) = compile("test.st", source);
    assert!(compilation.program.is_some(), "{:?}", compilation.diagnostics);
}

fn in_program(variables: &str, body: &str) -> String {
    format!("PROGRAM P VAR x : INT; {variables} END_VAR {body} END_PROGRAM")
}

#[test]
fn nesting() {
    for body in [
        format!("x := {}x;", "(".repeat(100_000)),
        format!("x := {}x;", "- NOT ".repeat(100_000)),
        "IF x THEN ".repeat(100_000),
    ] {
        assert_names_limit(&in_program("", &body), "256 levels");
    }
    assert_names_limit(
        &in_program(&format!("a : {} INT;", "ARRAY[1..1] OF ".repeat(100_000)), ""),
        "256 levels",
    );
    let types: String = (1..5000).map(|n| format!("T{n} : ARRAY[1..1] OF T{};", n - 1)).collect();
    assert_names_limit(&format!("TYPE T0 : INT; {types} END_TYPE"), "256 levels");
}

#[test]
fn ancestors() {
    let blocks: String =
        (1..300).map(|n| format!("FUNCTION_BLOCK B{n} EXTENDS B{} END_FUNCTION_BLOCK ", n - 1)).collect();
    assert_names_limit(&format!("FUNCTION_BLOCK B0 END_FUNCTION_BLOCK {blocks}"), "limit of 256");
}

#[test]
fn memory() {
    assert_names_limit(
        &in_program("a : ARRAY[0..9223372036854775807, 0..9223372036854775807] OF INT;", ""),
        "512 MiB",
    );
    assert_names_limit(&in_program("a, b, c : ARRAY[1..200000000] OF BYTE;", ""), "512 MiB");
    let blocks: String = (1..40)
        .map(|n| format!("FUNCTION_BLOCK B{n} VAR a, b : B{}; END_VAR END_FUNCTION_BLOCK ", n - 1))
        .collect();
    assert_names_limit(&format!("FUNCTION_BLOCK B0 END_FUNCTION_BLOCK {blocks}"), "512 MiB");
}

#[test]
fn calls_and_strings() {
    let functions: String =
        (1..1200).map(|n| format!("FUNCTION F{n} : INT F{}(); END_FUNCTION ", n - 1)).collect();
    assert_names_limit(&format!("FUNCTION F0 : INT END_FUNCTION {functions}"), "1000 POUs");
    assert_names_limit(&in_program("s : STRING[100000];", ""), "65535");
    assert_names_limit(&in_program("a : ARRAY[1..3] OF INT := [18446744073709551(1)];", ""), "3 elements");
}

#[test]
fn chains_of_members_and_calls() {
    let block = "FUNCTION_BLOCK F VAR_OUTPUT v : INT; END_VAR
        METHOD M : REFERENCE TO F VAR_INPUT n : INT; END_VAR M REF= THIS^; END_METHOD
        PROPERTY Q : REFERENCE TO F GET Q REF= THIS^; END_GET END_PROPERTY END_FUNCTION_BLOCK";
    let source = |chain: String| format!("{block} {}", in_program("f : F;", &format!("x := {chain};")));
    for link in [".M(1)", ".Q"] {
        assert_accepted(&source(format!("f{}.v", link.repeat(255))));
        assert_names_limit(&source(format!("f{}.v", link.repeat(256))), "256 levels");
    }
    assert_names_limit(&source(format!("f.M{}", "()".repeat(300))), "256 levels");
    // A chain in the arguments of another adds to its depth, but chains side by side do not.
    let tail = ".M(1)".repeat(200);
    assert_names_limit(&source(format!("f.M(f{tail}.v){tail}.v")), "256 levels");
    assert_accepted(&source(format!("f{tail}.v + ADD(f{tail}.v, f{tail}.v)")));
}

#[test]
fn unions_inside_unions() {
    let unions = |levels: usize| {
        let types: String =
            (0..levels).map(|n| format!("U{} : UNION a, b : U{n}; END_UNION ", n + 1)).collect();
        format!("TYPE U0 : INT; {types} END_TYPE")
    };
    assert_accepted(&unions(12));
    assert_names_limit(&unions(13), "limit of 4096");
}

/// There are two to the power of 60 ways through these types.
#[test]
fn a_type_that_many_others_refer_to_is_visited_once() {
    let blocks: String = (0..60)
        .map(|n| format!("FUNCTION_BLOCK B{} VAR_IN_OUT a, b : B{n}; END_VAR END_FUNCTION_BLOCK ", n + 1))
        .collect();
    let program = in_program("b : B60; size : ULINT;", "size := SIZEOF(b);");
    assert_accepted(&format!("FUNCTION_BLOCK B0 END_FUNCTION_BLOCK {blocks} {program}"));
}
