//! How generated code names a place in itself.

/// A numbered place in generated code, and the instance that ran it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Location {
    /// The number of the machine function.
    pub function: u32,
    /// The number of the site within that function.
    pub site: u32,
    /// The offset of the instance in memory, or 0 if there is no instance.
    pub instance: u32,
    /// Whether the numbers are those of stepped code. Each variant numbers its functions and sites by itself.
    pub is_stepped: bool,
}
