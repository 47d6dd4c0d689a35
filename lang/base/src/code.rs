//! The stable names of diagnostics, and the pages that explain them.

use std::fmt;

/// The stable name of a kind of problem, such as `unknown-variable`.
///
/// The wording of a message may change from release to release, but its code does not. So programs and settings
/// refer to a problem by its code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Code(&'static str);

impl Code {
    /// The code of a diagnostic that was made without one. scanrig's own diagnostics never have it.
    pub const UNCLASSIFIED: Code = Code("unclassified");

    /// A code with this name, which is made of lower-case words and hyphens.
    pub const fn new(name: &'static str) -> Code {
        Code(name)
    }

    /// The name that users see and write.
    pub fn name(self) -> &'static str {
        self.0
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

/// The codes of one crate, with the pages that explain them.
#[derive(Clone, Copy, Debug)]
pub struct Catalogue {
    codes: &'static [Code],
    /// Texts in Markdown. Each page in them starts with the line `## name-of-the-code`.
    chapters: &'static [&'static str],
}

impl Catalogue {
    #[doc(hidden)]
    pub const fn new(codes: &'static [Code], chapters: &'static [&'static str]) -> Catalogue {
        Catalogue { codes, chapters }
    }

    /// All codes in this catalogue.
    pub fn codes(&self) -> &'static [Code] {
        self.codes
    }

    /// The page that explains `code`, in Markdown and without its heading.
    pub fn page(&self, code: Code) -> Option<&'static str> {
        let mut pages = self.chapters.iter().flat_map(|chapter| chapter.split("\n## ").skip(1));
        pages.find_map(|page| {
            let (heading, text) = page.split_once('\n')?;
            (heading.trim() == code.name()).then(|| text.trim())
        })
    }
}

/// Defines a constant for each code of a crate, and a `CATALOGUE` of them with the files that hold their pages.
#[doc(hidden)]
#[macro_export]
macro_rules! codes {
    (chapters: [$($chapter:literal),* $(,)?]; $($constant:ident = $name:literal;)*) => {
        $(
            #[doc = concat!("The code `", $name, "`.")]
            pub const $constant: $crate::Code = $crate::Code::new($name);
        )*

        /// The codes of this crate, with their pages.
        pub const CATALOGUE: $crate::Catalogue =
            $crate::Catalogue::new(&[$($constant),*], &[$(include_str!($chapter)),*]);
    };
}
