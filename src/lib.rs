//! A soft PLC with a test bench for IEC 61131-3 programs, as a library.
//!
//! Open a [`Project`], start its program as a [`Plc`], and drive that in virtual time. Or run the project's tests.
//!
//! ```
//! use std::time::Duration;
//!
//! let mut project = scanrig::Project::open("projects/engine")?;
//! let mut plc = project.start()?;
//! plc.set("StartButton", true)?;
//! plc.wait(Duration::from_secs(1))?;
//! assert!(plc.read::<bool>("Running")?);
//!
//! let results = project.test()?;
//! assert!(results.is_success(), "{results}");
//! # Ok::<(), scanrig::Error>(())
//! ```
//!
//! Every call may be made on any thread, however small its stack is. Projects share no state, so many can be used at
//! the same time. For more than this crate offers, use its [`workbench`].
#![forbid(unsafe_code)]

mod library;

pub use scanrig_cptest::Outcome;
pub use scanrig_lang::limits::with_deep_stack;
pub use scanrig_lang::{Code, Diagnostic, DialectName, Value};
pub use scanrig_workbench as workbench;
pub use scanrig_workbench::testing::TestOptions;
pub use scanrig_workbench::{Error, LoadOptions, Problems, Strictness, file_system};

pub use self::library::{FromValue, Plc, Project, TestResults};

/// Runs the examples in `docs/guides/library.md` as doc tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/guides/library.md")]
struct Manual;
