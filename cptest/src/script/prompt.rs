//! Checks lines that were typed at a prompt. They stand in no file, and they can use the DEFINEs of earlier lines.

use std::collections::HashSet;
use std::sync::Arc;

use scanrig_lang::{Caseless, Diagnostic, Names, Remembered, Setup, Span};

use super::expand::Size;
use super::lines::lines;
use super::outline::{Library, Outliner, Place};
use super::reading::{Context, Reading};
use crate::origins::{Origins, START_OF_FILES, START_OF_TYPED};
use crate::plan::Step;
use crate::setups::Hiding;

/// The DEFINEs that typed instructions can use.
#[derive(Clone, Default)]
pub struct Definitions {
    library: Arc<Library>,
    /// How much of the imaginary text the earlier instructions have taken. Their rules may still be running.
    taken: usize,
}

impl Definitions {
    pub(super) fn of(library: Arc<Library>) -> Definitions {
        Definitions { library, taken: 0 }
    }
}

/// What typed lines give.
pub(crate) struct TypedLines {
    pub steps: Vec<Step>,
    pub origins: Origins,
    /// All values of LET and all DEFINEs that later lines can name.
    pub remembered: Vec<Remembered>,
    pub definitions: Definitions,
}

/// Checks the typed `text`. A DEFINE in it replaces an earlier one of its name, so that a user can correct it.
pub(crate) fn typed(
    text: &str,
    setup: &Arc<Setup>,
    names: Names<'_>,
    earlier: &Definitions,
    diagnostics: &mut Vec<Diagnostic>,
) -> TypedLines {
    let lines = lines(text, Span::NOWHERE.part(0..text.len()), diagnostics);
    let mut outliner = Outliner::default();
    let part = outliner.part(lines, Place::Prompt, None);
    diagnostics.append(&mut outliner.problems);
    let mut library = earlier.library.clone();
    if !outliner.library.is_empty() {
        Arc::make_mut(&mut library).extend(outliner.library);
    }
    let mut reading = Reading::starting_at(START_OF_TYPED + earlier.taken, Hiding::Refused);
    reading.owners = names.all_remembered().map(|remembered| (remembered.name().folded(), None)).collect();
    let (mut size, mut used) = (Size::default(), HashSet::new());
    let mut context = Context { setup, library: &library, size: &mut size, used: &mut used };
    diagnostics.extend(reading.add(&part.items, None, names, &mut context));
    // After very much typed text, the offsets start again, so that they never reach those of a file.
    let taken = (reading.end() - START_OF_TYPED) % ((START_OF_FILES - START_OF_TYPED) / 2);
    TypedLines {
        origins: reading.origins().clone(),
        steps: reading.steps,
        remembered: reading.remembered,
        definitions: Definitions { library, taken },
    }
}
