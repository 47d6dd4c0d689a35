//! Fuzzes the compiler. The input is one source file. If it compiles, some scans run and the variables are read.

use std::sync::Arc;

use scanrig_lang::{Dialect, Options, Setup, Sources, compile, dialect_of_file, implied_rules};
use scanrig_vm::{Controller, DataSource, SourceError};

use crate::{FUEL, show, text_of};

/// The name of the file of OpenPLC Editor 4 that `input` looks like.
pub fn openplc_name(input: &[u8]) -> &'static str {
    let marks =
        [("\"meta\"", "project.json"), ("\"rungs\"", "p.ld"), ("\"rung\"", "p.fbd"), ("def ", "p.py")];
    let text = String::from_utf8_lossy(input);
    marks.into_iter().find(|(mark, _)| text.contains(mark)).map_or("program.st", |(_, name)| name)
}

/// Compiles `input` as a file with this `name`, whose extension chooses the format, and runs the result. Returns
/// whether the input compiled.
pub fn run(name: &str, input: &[u8]) -> bool {
    let (mut sources, mut options, text) = (Sources::default(), Options::default(), text_of(input));
    // The length of the input chooses the options, so that a seed is a plain file with no bytes for settings.
    let implied = dialect_of_file(name, &text);
    options.rules = implied.unwrap_or(Dialect::ALL[input.len() % Dialect::ALL.len()]).rules();
    (options.is_steppable, options.has_coverage) =
        (input.len().is_multiple_of(4), input.len().is_multiple_of(5));
    (options.reports_mistakes, options.reports_portability) = (true, true);
    options.defers_errors = input.len().is_multiple_of(2);
    options.allows_stand_ins = true;
    let file = sources.add(name, text);
    if implied.is_none() && !name.ends_with(".st") && !name.ends_with(".il") {
        options.rules = implied_rules(&sources, &[file], &[], None);
    }
    let compilation = compile(&mut sources, &[file], &options);
    show(&compilation.diagnostics, &sources);
    let Some(program) = compilation.program else { return false };
    let whole = program.controller();
    scan(whole, &sources);
    // A project without tasks runs no code, so its first POU is run as a unit.
    let first = whole.pous().find(|&pou| !whole.is_bundled(pou)).filter(|_| whole.tasks().is_empty());
    if let Some(Ok(unit)) = first.map(|pou| program.unit(whole.pou_name(pou), None)) {
        scan(&Arc::new(unit), &sources);
    }
    true
}

/// Runs up to four instants of `setup`, and formats up to 100 of its values. A setup with more than 32 MiB of memory,
/// or with deferred errors, is left out.
fn scan(setup: &Arc<Setup>, sources: &Sources) {
    if setup.memory_size() > 32 << 20 || !setup.flaws().is_empty() {
        return;
    }
    let mut controller = Controller::new(setup, FUEL).expect("what is accepted can be compiled");
    for _ in 0..4 {
        if let Err(SourceError::Fault(fault)) = controller.step(i64::MAX) {
            show(&[fault.to_diagnostic(sources)], sources);
        }
    }
    for variable in setup.roots().into_iter().flat_map(|root| setup.leaves(root)).take(100) {
        if let Ok(value) = controller.read(&variable) {
            std::hint::black_box((value.to_literal(variable.ty()), value.to_cell(variable.ty())));
        }
    }
}
