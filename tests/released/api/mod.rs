//! Each documented public item of release 0.1.0, by its path and signature.
//!
//! The compiler is the judge here: nothing runs, and a change that would break a user's code breaks this build.
//! To make it build again, restore the item. Do not edit these files, except to add the items of a later release.
//!
//! | A line such as | Promises that |
//! |---|---|
//! | `let _: fn(&Span) -> FileId = Span::file;` | The function keeps its signature. |
//! | `fn error(span: Span, message: impl Into<String>) -> …` | A generic function still takes all such arguments. |
//! | `let _: i64 = value.least;` | The field keeps its type. |
//! | `let Cost { least: _, most: _, seed: _ } = value;` | The structure gets no new field, so users can build it. |
//! | A `match` without `_` | The enumeration gets no new variant. |
//! | `impl Host for Own` | The trait gets no new required method. |
#![allow(dead_code, reason = "these functions only have to compile")]
#![allow(
    clippy::extra_unused_lifetimes,
    clippy::needless_lifetimes,
    clippy::single_match,
    clippy::too_many_arguments,
    clippy::type_complexity,
    reason = "each signature is written out in full"
)]

/// Compiles only if the type implements the traits.
macro_rules! implements {
    ($ty:ty: $($traits:tt)+) => {{
        fn check<T: $($traits)+>() {}
        check::<$ty>();
    }};
}

mod cptest;
mod cptest_generate;
mod cptest_report;
mod lang;
mod lang_diagram;
mod lang_limits;
mod lang_value;
mod link;
mod report;
mod tui;
mod vm;
mod vm_debugger;
mod vm_exchange;
