//! Loads a project from its files, and compiles it.

mod devices;
mod files;
mod map_only;
mod near_misses;
mod no_plant;
mod places;
mod screens;
mod settings;
mod single_file;
mod system;
mod test_files;
mod twincat;
mod watch;
mod workspace;

use std::collections::{BTreeMap, HashMap};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use scanrig_lang::{
    ControllerSetting, Diagnostic, Dialect, FileId, LibrarySetting, Mutator, Options, Program, Sources, Span,
};
use scanrig_link::{Device, Remote};
use sha2::{Digest, Sha256};

pub use self::devices::{Devices, SourceOptions};
use self::files::Files;
use self::settings::Settings;
pub use self::watch::watch;
use crate::console::{self, Outcome};
use crate::decode;

/// The flags of every command that loads a program.
#[derive(Clone, clap::Args)]
pub struct LoadOptions {
    /// The family of controllers whose behaviour the program expects
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(Dialect::ALL.map(Dialect::name)).map(|name| Dialect::named(&name).unwrap_or_default()))]
    dialect: Option<Dialect>,
    /// Leave out the plant programs, so that nothing but you drives the inputs
    #[arg(long)]
    no_plant: bool,
    /// Run every scan, even those in which only time passes. The results are the same
    #[arg(long)]
    no_skip: bool,
    #[arg(skip)]
    source: SourceOptions,
}

impl LoadOptions {
    pub fn on(&self, source: &SourceOptions) -> LoadOptions {
        LoadOptions { source: source.clone(), ..self.clone() }
    }

    /// As typed, each after a space.
    pub fn as_flags(&self) -> String {
        let dialect = self.dialect.map_or(String::new(), |dialect| format!(" --dialect {}", dialect.name()));
        dialect + if self.no_plant { " --no-plant" } else { "" }
    }
}

/// A project whose files are read.
pub struct Project {
    /// That of its folder or file.
    pub name: String,
    flags: LoadOptions,
    pub sources: Sources,
    /// The fuel of one scan.
    pub watchdog: u64,
    files: Files,
    /// Every source that is compiled, and those among them that all controllers share.
    texts: Vec<FileId>,
    shared: Vec<FileId>,
    pub options: Options,
    /// Those that stand in the place of the simulator.
    pub devices: Vec<Device>,
    settings: Settings,
    /// Whether each warning about a source or a test is an error.
    pub is_strict: bool,
    /// The warnings about the tests that belong to no single test.
    pub test_warnings: Vec<Diagnostic>,
    /// What was noticed while the settings were read.
    remarks: Vec<Diagnostic>,
    /// Of the files of tests that have been read.
    test_paths: HashMap<FileId, PathBuf>,
}

/// A path as messages show it.
fn shown(path: &Path) -> String {
    path.strip_prefix(".")
        .ok()
        .filter(|rest| !rest.as_os_str().is_empty())
        .unwrap_or(path)
        .display()
        .to_string()
}

fn add_file(sources: &mut Sources, path: &Path) -> Result<FileId, Diagnostic> {
    decode::read(path).map(|text| sources.add(shown(path), text))
}

impl Project {
    /// Reads the project in a folder, or one made of source files. Problems are reported.
    pub fn open(paths: &[&Path], flags: &LoadOptions) -> Outcome<Project> {
        let mut sources = Sources::default();
        let opened = Project::read(paths, flags, &mut sources);
        opened.map_err(|errors| console::refuse_all(&errors, &sources))
    }

    fn read(paths: &[&Path], flags: &LoadOptions, sources: &mut Sources) -> Result<Project, Vec<Diagnostic>> {
        let mut remarks = Vec::new();
        let settings = match paths {
            [folder] if folder.is_dir() => Settings::read(folder, sources).map_err(|error| vec![error])?,
            _ => single_file::settings(paths, sources, &mut remarks),
        };
        let files = Files::find(paths, &settings).map_err(|error| vec![error])?;
        let (mut read, mut errors) = (BTreeMap::new(), Vec::new());
        // Several controllers may have one file.
        let mut add = |paths: &[PathBuf]| -> Vec<FileId> {
            let files = paths.iter().filter_map(|path| {
                *read
                    .entry(files::identity(path))
                    .or_insert_with(|| add_file(sources, path).map_err(|error| errors.push(error)).ok())
            });
            files.collect()
        };
        let mut options = Options::default();
        (options.defers_errors, options.skips_idle_scans) = (true, !flags.no_skip);
        let (mut shared, own): (_, Vec<_>) =
            (add(&files.sources), files.controllers.iter().map(|paths| add(paths)).collect());
        options.plant.files = add(if flags.no_plant { &[] } else { &files.plant });
        options.libraries = files
            .libraries
            .iter()
            .map(|(name, paths)| LibrarySetting::new(name.clone(), add(paths)))
            .collect();
        if !errors.is_empty() {
            return Err(errors);
        }
        let borrowed: Vec<FileId> =
            options.libraries.iter().flat_map(|library| &library.files).copied().collect();
        let rules = |dialect: Option<Dialect>, own: &[FileId]| {
            let implied = || {
                own.iter()
                    .chain(&shared)
                    .chain(&borrowed)
                    .find_map(|&file| scanrig_lang::dialect_of_file(sources.name(file), sources.text(file)))
            };
            let mut rules =
                flags.dialect.or(dialect).or(settings.dialect).or_else(implied).unwrap_or_default().rules();
            rules.byte_addresses =
                own.iter().chain(&shared).any(|&file| scanrig_lang::is_from_twincat(sources.text(file)));
            rules.overridden(&settings.rules)
        };
        options.rules = rules(None, &[]).overridden(&settings.controller_rules);
        for (entry, files) in settings.controllers.iter().zip(own) {
            let rules = rules(entry.dialect, &files).overridden(&entry.rules);
            options.controllers.push(ControllerSetting::new(entry.name.clone(), files, rules));
        }
        let declared = settings.devices.all().map_err(|error| vec![error])?;
        let devices =
            flags.source.devices(&settings.devices, files.have_no_program()).map_err(|error| vec![error])?;
        options.is_hollow = !devices.is_empty();
        if files.have_no_program() {
            shared = map_only::declare(
                if devices.is_empty() { &declared } else { &devices },
                &mut options,
                sources,
            )
            .map_err(|error| vec![error])?;
        }
        options.plant.interval = settings.plant.as_ref().and_then(|plant| plant.interval);
        options.links.clone_from(&settings.links);
        options.tasks.clone_from(&settings.tasks);
        Ok(Project {
            name: files::identity(paths[0]).file_name().unwrap_or_default().to_string_lossy().into(),
            flags: flags.clone(),
            sources: std::mem::take(sources),
            watchdog: settings.watchdog,
            files,
            texts: read.into_values().flatten().collect(),
            shared,
            options,
            devices,
            settings,
            is_strict: false,
            test_warnings: Vec::new(),
            remarks,
            test_paths: HashMap::new(),
        })
    }

    /// The program, unless there is an error; and all problems. Nothing is reported.
    pub fn check(&mut self) -> (Option<Program>, Vec<Diagnostic>) {
        let mut compilation = scanrig_lang::compile(&mut self.sources, &self.shared, &self.options);
        // It cannot run anyway, so all its errors are shown at once; but not a vendor's, which may be hundreds.
        if compilation.program.is_none()
            && !self.options.rules.skips_unused_code
            && std::mem::take(&mut self.options.defers_errors)
        {
            compilation = scanrig_lang::compile(&mut self.sources, &self.shared, &self.options);
        }
        let notes = self.files.nested.iter().map(|folder| {
            Diagnostic::note(
                Span::NOWHERE,
                format!("{} is left out: it is a project of its own", shown(folder)),
            )
        });
        let mut diagnostics: Vec<Diagnostic> = notes.chain(self.remarks.iter().cloned()).collect();
        diagnostics.extend(near_misses::of_sources(&self.files));
        diagnostics.extend(compilation.diagnostics);
        if let Some(setup) = compilation.program.as_ref().map(Program::controller) {
            if self.leaves_out_plant() {
                let exists = |name: &str| setup.variable(name, Span::NOWHERE).is_ok();
                self.settings
                    .panels
                    .iter_mut()
                    .for_each(|panel| panel.items.retain(|item| exists(&item.variable)));
                self.settings.panels.retain(|panel| !panel.items.is_empty());
                self.settings
                    .watch_lists
                    .iter_mut()
                    .for_each(|list| list.variables.retain(|(name, _)| exists(name)));
            }
            diagnostics.extend(self.settings.panels.iter().flat_map(|panel| panel.check(setup)));
            diagnostics.extend(self.settings.watch_lists.iter().flat_map(|list| list.check(setup)));
        }
        (compilation.program, diagnostics)
    }

    /// The errors in the devices of its settings. Nothing is sent to them.
    pub fn check_devices(&self, program: &Program) -> Vec<Diagnostic> {
        let devices = self.settings.devices.all().unwrap_or_default();
        devices
            .chunks(1)
            .filter_map(|device| Remote::new(program.controller(), device).err())
            .flatten()
            .collect()
    }

    pub fn declared_devices(&self) -> &Devices {
        &self.settings.devices
    }

    /// The way to its [devices](Project::devices). Problems are reported.
    pub fn remote(&self, program: &Program) -> Outcome<Remote> {
        Remote::new(program.controller(), &self.devices)
            .map_err(|errors| console::refuse_all(&errors, &self.sources))
    }

    /// Refuses to simulate a project that has only maps.
    fn check_runnable(&self) -> Result<(), Diagnostic> {
        let first = self
            .settings
            .devices
            .all()?
            .into_iter()
            .next()
            .filter(|_| self.files.have_no_program() && self.devices.is_empty());
        first.map_or(Ok(()), |device| {
            Err(console::error(format!("{} has no program to simulate, only the maps of devices", self.name))
                .with_hint(format!("`test`, `run` and `monitor` take `--source {}`", device.name.0)))
        })
    }

    /// The mutants of its program, which must have compiled.
    pub fn mutator(&mut self) -> Outcome<Mutator> {
        Mutator::new(&mut self.sources, &self.shared, &self.options)
            .ok_or_else(|| console::refuse(console::error("the sources cannot be read again")))
    }

    fn leaves_out_plant(&self) -> bool {
        self.options.plant.files.len() < self.files.plant.len()
    }

    /// The program. Problems are reported.
    pub fn compile(&mut self) -> Outcome<Program> {
        const MOST_WARNINGS: usize = 10;
        self.check_runnable().map_err(console::refuse)?;
        let (program, mut diagnostics) = self.check();
        let warnings = diagnostics.iter().filter(|problem| problem.is_warning()).count();
        if warnings > MOST_WARNINGS && !self.options.reports_mistakes {
            diagnostics.retain(|problem| !problem.is_warning());
            diagnostics.push(Diagnostic::note(
                Span::NOWHERE,
                format!("the sources have {warnings} warnings; `scanrig check` lists them"),
            ));
        }
        let reached = program.as_ref().map_or(0, |program| program.controller().flaws().len());
        if program.as_ref().is_some_and(|program| program.flaws().len() > reached) {
            let message = "some code has errors or needs a missing library, which matters only where it runs; `scanrig check` lists it";
            diagnostics.push(Diagnostic::note(Span::NOWHERE, message));
        }
        console::report_briefly(&self.judged(&diagnostics), &self.sources)?;
        program.ok_or(console::Stop::Refused)
    }

    /// `diagnostics` as they count for this project: if it [is strict](Project::is_strict), each warning is an error.
    pub fn judged(&self, diagnostics: &[Diagnostic]) -> Vec<Diagnostic> {
        let judge = |problem: &Diagnostic| match problem.clone() {
            warning if self.is_strict && warning.is_warning() => {
                warning.into_error().with_note("`--strict` makes this warning an error")
            }
            other => other,
        };
        diagnostics.iter().map(judge).collect()
    }

    /// What a report says of it. The digest is of the texts that were read: settings, sources and tests.
    pub fn facts(&self) -> Vec<(String, String)> {
        let mut files: Vec<FileId> =
            self.texts.iter().chain(&self.settings.file).chain(self.test_paths.keys()).copied().collect();
        files.sort();
        let digest = files.iter().fold(Sha256::new(), |digest, &file| {
            digest.chain_update(self.sources.text(file)).chain_update([0])
        });
        let flags = Some(self.flags.as_flags().trim().to_string()).filter(|flags| !flags.is_empty());
        let facts = [
            ("Tool", Some(format!("scanrig {}", env!("CARGO_PKG_VERSION")))),
            ("Options", flags),
            (
                "Devices",
                self.devices.iter().map(Device::title).reduce(|all, title| format!("{all}, {title}")),
            ),
            (
                "Sources and tests",
                Some(format!("{}, SHA-256 {:x}", console::counted(files.len(), "file"), digest.finalize())),
            ),
        ];
        facts.into_iter().filter_map(|(label, value)| Some((label.into(), value?))).collect()
    }

    /// The files of the project at `path`, or none if it cannot be read. Nothing is reported.
    pub fn inputs_at(path: &Path, flags: &LoadOptions) -> Vec<PathBuf> {
        Project::read(&[path], flags, &mut Sources::default()).map_or(Vec::new(), |project| project.inputs())
    }

    /// Every file of the project. No output may replace one.
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.files.all()
    }

    pub fn source_count(&self) -> usize {
        self.texts.len()
    }
}
