//! A generated project: its files and settings, and what must hold when it runs.

use std::collections::BTreeSet;
use std::fmt;

use scanrig_lang::{ControllerSetting, Dialect, LinkSetting, Options, Program, Sources, Span};

/// Something that only some projects have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Feature {
    Structures,
    Unions,
    Packing,
    Objects,
    PointerArithmetic,
    StrayPointers,
    DanglingPointers,
    Ladder,
    BlockDiagram,
    Chart,
    Instructions,
    OpenPlc,
    Codesys,
    Link,
    LinkBetweenLayouts,
    Plant,
}

impl Feature {
    pub const ALL: [Feature; 16] = {
        use Feature::*;
        [
            Structures,
            Unions,
            Packing,
            Objects,
            PointerArithmetic,
            StrayPointers,
            DanglingPointers,
            Ladder,
            BlockDiagram,
            Chart,
            Instructions,
            OpenPlc,
            Codesys,
            Link,
            LinkBetweenLayouts,
            Plant,
        ]
    };
}

pub(super) struct File {
    pub name: String,
    pub text: String,
}

pub(super) struct Controller {
    pub name: &'static str,
    pub dialect: Dialect,
    pub files: Vec<File>,
}

#[derive(Default)]
pub struct Project {
    pub(super) controllers: Vec<Controller>,
    pub(super) plant: Option<String>,
    /// Each variable that the link sends, and its receiver.
    pub(super) signals: Vec<[String; 2]>,
    pub(super) delay_in_cycles: i64,
    pub features: BTreeSet<Feature>,
    /// Pairs of a variable that never changes, and one that must hold the same values after the first scans.
    pub copies: Vec<[String; 2]>,
    /// Whether it mixes two different types of one name. It must then be refused, or else copy the right values.
    pub may_be_refused: bool,
}

impl Project {
    /// Adds the project's settings to `options`, and compiles it. The error has the messages.
    pub fn compile(&self, mut options: Options) -> Result<Program, String> {
        let mut sources = Sources::default();
        let mut files = Vec::new();
        let placed = |name: &str| (name.to_string(), Span::NOWHERE);
        options.rules = self.controllers[0].dialect.rules();
        for Controller { name, dialect, files: own } in &self.controllers {
            let own: Vec<_> = own.iter().map(|file| sources.add(&file.name, &file.text)).collect();
            if self.controllers.len() > 1 {
                options.controllers.push(ControllerSetting::new(placed(name), own, dialect.rules()));
            } else {
                files = own;
            }
        }
        options.plant.files.extend(self.plant.iter().map(|text| sources.add("plant.st", text)));
        if !self.signals.is_empty() {
            let mut link = LinkSetting::new(placed("Bus"), self.delay_in_cycles * 10_000_000);
            link.signals = self.signals.iter().map(|[from, to]| [placed(from), placed(to)]).collect();
            options.links.push(link);
        }
        let compilation = scanrig_lang::compile(&mut sources, &files, &options);
        let errors = compilation.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
        compilation.program.ok_or_else(|| errors.map(|error| error.render_plain(&sources)).collect())
    }
}

impl fmt::Display for Project {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for Controller { name, dialect, files } in &self.controllers {
            for file in files {
                writeln!(
                    f,
                    "--- {}, of controller {name} in the dialect {}\n{}",
                    file.name,
                    dialect.name(),
                    file.text
                )?;
            }
        }
        if let Some(plant) = &self.plant {
            writeln!(f, "--- plant.st\n{plant}")?;
        }
        if !self.signals.is_empty() {
            writeln!(
                f,
                "--- the link Bus, with a delay of {} cycles\n{:?}",
                self.delay_in_cycles, self.signals
            )?;
        }
        Ok(())
    }
}
