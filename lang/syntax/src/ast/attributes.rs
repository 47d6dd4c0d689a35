//! The attributes of a declaration, which are written as `{attribute 'name' := 'value'}`.

/// The attributes that change what a declaration means. All other attributes count as comments.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    /// `qualified_only`: code must write the name of the list or enumeration before its members.
    pub is_qualified_only: bool,
    /// `to_string`: an enumeration converts to the names of its values, and not to their numbers.
    pub has_names_as_text: bool,
    /// `call_after_init`: the method runs once, after its instance is initialised.
    pub is_called_after_init: bool,
    /// `instance-path`: the string starts out as the path of its instance.
    pub is_instance_path: bool,
    /// `pack_mode`: the greatest alignment of a structure's members, in bytes.
    pub packing: Option<u8>,
}

impl Attributes {
    /// Takes note of one attribute. An unknown one changes nothing.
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
