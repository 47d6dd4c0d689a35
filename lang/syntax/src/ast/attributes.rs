//! The attributes of a declaration, which are written as `{attribute 'name' := 'value'}`.

use std::num::NonZeroU32;

use scanrig_base::{Diagnostic, Span};

use crate::codes;

/// The attributes that change what a program does on its controller, but not in scanrig. Each has what happens here.
const IGNORED: [(&str, &str); 10] = [
    ("implicit-parameter", "the input keeps its initial value unless a call gives it a value"),
    ("init_namespace", "the string does not get the name of its library"),
    ("initialize_on_call", "the input keeps its value from the last call"),
    ("is_connected", "the variable keeps its initial value"),
    ("no_virtual_actions", "a derived block can override the actions"),
    ("relative_offset", "the member lies where it would without the attribute"),
    ("subsequent", "the variables may lie apart in memory"),
    ("TcEncoding", "the string has the same encoding as all other strings"),
    ("TcInitSymbol", "the variable starts with the value in its declaration"),
    ("TcRetain", "the variable is retained only if it is declared RETAIN"),
];

/// The attributes that change what a declaration means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    /// `qualified_only`: code must write the name of the list or enumeration before its members.
    pub is_qualified_only: bool,
    /// `to_string`: an enumeration converts to the names of its values, and not to their numbers.
    pub has_names_as_text: bool,
    /// `strict`: an enumeration takes only its own values, and is not computed with.
    pub is_strict: bool,
    /// `call_after_init`: the method runs once, after its instance is initialised.
    pub is_called_after_init: bool,
    /// `call_after_global_init_slot`: the method, function or program runs once, after the variables of this slot start.
    pub called_after_slot: Option<NonZeroU32>,
    /// `global_init_slot`: the list of globals, or the program, starts in this slot. A lower slot comes first.
    pub init_slot: Option<NonZeroU32>,
    /// `no_init`: the variable is not given its initial value.
    pub skips_init: bool,
    /// `no-exit`: FB_exit is not called for this member.
    pub skips_exit: bool,
    /// `no_check`: the code does not call the implicit check functions, such as CheckBounds.
    pub skips_checks: bool,
    /// The block only holds a property of a global list, and its one instance stands for that property. No source has
    /// this attribute.
    pub is_list_property: bool,
    /// `instance-path`: the string starts out as the path of its instance.
    pub is_instance_path: bool,
    /// `stand-in`: the declaration only takes the place of one that is missing, and each run says so.
    pub is_stand_in: bool,
    /// `pack_mode`: the greatest alignment of a structure's members, in bytes.
    pub packing: Option<u8>,
}

impl Attributes {
    /// The warning for an attribute at `span`, if it would change what the program does but has no effect here.
    pub fn warning_for(name: &str, value: &str, span: Span) -> Option<Diagnostic> {
        let is_slot = ["global_init_slot", "call_after_global_init_slot"]
            .iter()
            .any(|known| known.eq_ignore_ascii_case(name));
        if is_slot && value.trim().parse::<u32>().is_err() {
            let message = format!(
                "scanrig ignores the attribute '{name}', because its value is no number such as '50000'"
            );
            return Some(codes::IGNORED_ATTRIBUTE.warning(span, message));
        }
        let (name, consequence) = IGNORED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))?;
        let message = format!("scanrig ignores the attribute '{name}', so {consequence}");
        Some(codes::IGNORED_ATTRIBUTE.warning(span, message))
    }

    /// The attributes of a variable, together with those of its `section` that hold for all variables there.
    pub fn in_section(self, section: Attributes) -> Attributes {
        Attributes { is_qualified_only: section.is_qualified_only, init_slot: section.init_slot, ..self }
    }

    /// Takes note of one attribute. An unknown one changes nothing.
    pub fn add(&mut self, name: &str, value: &str) {
        let slot = || value.trim().parse().ok().map(|slot| NonZeroU32::new(slot).unwrap_or(NonZeroU32::MIN));
        match name.to_ascii_lowercase().as_str() {
            "call_after_global_init_slot" => self.called_after_slot = slot(),
            "global_init_slot" => self.init_slot = slot(),
            "no_init" | "no-init" | "noinit" => self.skips_init = true,
            "no-exit" | "no_exit" => self.skips_exit = true,
            "no_check" => self.skips_checks = true,
            "qualified_only" => self.is_qualified_only = true,
            "strict" => self.is_strict = true,
            "to_string" => self.has_names_as_text = true,
            "call_after_init" => self.is_called_after_init = true,
            "instance-path" => self.is_instance_path = true,
            "stand-in" => self.is_stand_in = true,
            "pack_mode" => {
                self.packing =
                    value.trim().parse::<u8>().ok().map(|bytes| bytes.clamp(1, 8).next_power_of_two())
            }
            _ => {}
        }
    }
}
