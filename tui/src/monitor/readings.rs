//! The screen's copy of the values that it shows. Drawing a view notes what it wants, and that is fetched next.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use scanrig_lang::Setup;
use scanrig_workbench::debug::Radix;

use crate::values::{Probe, Reading, Subject, Values};

/// Beyond this many, the probes that are not in use are forgotten.
const MOST_PROBES: usize = 20_000;

/// The values that the views draw from. One round is: `begin_page`, a `get` for each value that the view draws, `ask`
/// to request those values, and `answer` when they have come.
pub struct Readings {
    setup: Arc<Setup>,
    /// The probe for each subject that has been looked up. `None` means that the subject has no single value.
    probes: HashMap<Subject, Option<Arc<Probe>>>,
    /// The values in the latest picture.
    known: HashMap<Subject, Option<Reading>>,
    /// The subjects that the view has asked for since its drawing began.
    wanted: Vec<Subject>,
    /// What the picture that is on its way holds, and when it was asked for.
    asked: Option<(Vec<Subject>, Instant)>,
    /// Whether something was wanted that has not been fetched.
    pub has_gaps: bool,
    /// How bit strings are written.
    bit_radix: Radix,
}

impl Readings {
    pub fn new(setup: &Arc<Setup>) -> Readings {
        Readings {
            setup: setup.clone(),
            probes: HashMap::new(),
            known: HashMap::new(),
            wanted: Vec::new(),
            asked: None,
            has_gaps: false,
            bit_radix: Radix::Hexadecimal,
        }
    }

    /// Forgets all values, because the controller has been replaced by one for `setup`.
    pub fn start_over(&mut self, setup: &Arc<Setup>) {
        *self = Readings { bit_radix: self.bit_radix, ..Readings::new(setup) };
    }

    /// Writes bit strings in the next radix from now on, and returns its name.
    pub fn turn_radix(&mut self) -> &'static str {
        let (next, name) = match self.bit_radix {
            Radix::Hexadecimal => (Radix::Binary, "binary"),
            Radix::Binary => (Radix::Decimal, "decimal"),
            Radix::Decimal => (Radix::Hexadecimal, "hexadecimal"),
        };
        self.bit_radix = next;
        name
    }

    /// Forgets what was wanted, because the view is about to be drawn again.
    pub fn begin_page(&mut self) {
        self.wanted.clear();
        self.has_gaps = false;
    }

    /// Whether a picture is on its way.
    pub fn is_waiting(&self) -> bool {
        self.asked.is_some()
    }

    /// When the picture that is on its way counts as overdue.
    pub fn due(&self) -> Option<Instant> {
        self.asked.as_ref().map(|(_, asked)| *asked + Duration::from_millis(400))
    }

    /// The probes for what the view last wanted. From now on, a picture counts as being on its way.
    pub fn ask(&mut self) -> Vec<Arc<Probe>> {
        let probes = self.wanted.iter().filter_map(|subject| self.probes.get(subject)?.clone()).collect();
        self.asked = Some((self.wanted.clone(), Instant::now()));
        if self.probes.len() > MOST_PROBES {
            let wanted: std::collections::HashSet<&Subject> = self.wanted.iter().collect();
            self.probes.retain(|subject, _| wanted.contains(subject));
        }
        probes
    }

    /// Takes the values of the picture that was asked for.
    pub fn answer(&mut self, readings: Vec<Option<Reading>>) {
        self.known = self.asked.take().into_iter().flat_map(|(asked, _)| asked).zip(readings).collect();
    }
}

impl Values for Readings {
    fn get(&mut self, subject: Subject) -> Option<Reading> {
        if !self.probes.contains_key(&subject) {
            self.probes.insert(subject.clone(), Probe::of(&subject, &self.setup).map(Arc::new));
        }
        self.probes[&subject].as_ref()?;
        let known = self.known.get(&subject).cloned();
        self.has_gaps |= known.is_none();
        self.wanted.push(subject);
        Some(known??.with_bits_in(self.bit_radix))
    }
}
