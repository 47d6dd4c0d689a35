//! The attributes of a declaration, which are written as `{attribute 'name' := 'value'}`.

/// What the pragmas before a token say of the declaration that it starts. All others are comments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    pub is_qualified_only: bool,
    pub has_names_as_text: bool,
    pub is_called_after_init: bool,
    pub is_instance_path: bool,
    /// The greatest alignment of a structure's members.
    pub packing: Option<u8>,
}

impl Attributes {
    pub fn add(&mut self, name: &str, value: &str) {
        match name.to_ascii_lowercase().as_str() {
            "qualified_only" => self.is_qualified_only = true,
            "to_string" => self.has_names_as_text = true,
            "call_after_init" => self.is_called_after_init = true,
            "instance-path" => self.is_instance_path = true,
            "pack_mode" => {
                self.packing =
                    value.trim().parse::<u8>().ok().map(|bytes| bytes.clamp(1, 8).next_power_of_two())
            }
            _ => {}
        }
    }
}
