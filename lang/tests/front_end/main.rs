//! Tests of the front end. A new file in `refused/` is a new test: its messages are kept as a snapshot.
#![allow(clippy::disallowed_methods, reason = "tests use real files and processes")]
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

mod beginners;
mod index;
mod limits;
mod robustness;
mod uses;
mod values;
mod warnings;

use scanrig_lang::{Compilation, Options, Sources};

fn compile(name: &str, text: &str) -> (Compilation, Sources) {
    let mut sources = Sources::default();
    let file = sources.add(name, text);
    (scanrig_lang::compile(&mut sources, &[file], &Options::default()), sources)
}

/// The messages of a source that is refused.
fn errors(text: &str) -> Vec<String> {
    let (compilation, _) = compile("test.st", text);
    assert!(compilation.program.is_none(), "accepted");
    let errors = compilation.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    errors.map(|diagnostic| diagnostic.message().into()).collect()
}

#[test]
fn messages() {
    insta::glob!("refused/*", |path| {
        let (compilation, sources) =
            compile(path.file_name().unwrap().to_str().unwrap(), &std::fs::read_to_string(path).unwrap());
        assert!(compilation.program.is_none());
        insta::assert_snapshot!(
            compilation
                .diagnostics
                .iter()
                .map(|diagnostic| diagnostic.render_plain(&sources) + "\n\n")
                .collect::<String>()
        );
    });
}

#[test]
fn the_ir_can_be_printed() {
    let source = "PROGRAM P VAR a : ARRAY[1..3] OF INT; i : INT; t : TON; s : STRING; END_VAR
        WHILE i < 3 DO i := i + 1; a[i] := i * 2; END_WHILE; IF t.Q THEN s := CONCAT(s, '!'); ELSE t(IN := TRUE); END_IF; END_PROGRAM";
    let program = compile("test.st", source).0.program.unwrap();
    insta::assert_snapshot!(program.functions().iter().find(|function| function.name == "P").unwrap());
}
