//! The log of what the user did and what happened, and the CPTest script that does the same again.

use std::collections::VecDeque;
use std::fmt::Write;

use scanrig_cptest::EventKind;
use scanrig_lang::value::format_duration;
use scanrig_lang::{Value, Variable};
use scanrig_vm::DataSource;
use scanrig_vm::debugger::{Debugger, Edit, Moment};
use scanrig_workbench::debug::{ScenarioNews, Session};

/// The most entries that the log keeps. The script has no such limit.
pub const MOST_ENTRIES: usize = 10_000;

/// Whether an entry tells of something that went wrong.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Level {
    Normal,
    Alert,
}

/// Who has caused an entry.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Author {
    /// The user, or the controller itself.
    Monitor,
    Scenario,
}

/// One line of the log.
#[derive(Clone, Debug)]
pub struct Entry {
    /// The controller's time, in nanoseconds.
    pub time: i64,
    pub cycle: u64,
    pub text: String,
    pub level: Level,
    pub author: Author,
}

/// One recorded write in the script.
struct Instruction {
    moment: Moment,
    /// The scans before this time have run when the instruction takes effect.
    time: i64,
    /// The CPTest, perhaps with a comment before it.
    lines: String,
}

/// The new entries of the log, and the writes from which a test can be made. The controller's thread owns it.
#[derive(Default)]
pub struct Journal {
    /// The entries that the screen has not fetched yet.
    pub fresh: VecDeque<Entry>,
    /// The recorded writes, in the order of their moments.
    script: Vec<Instruction>,
}

/// The time in nanoseconds up to which a test must wait to get to where the debugger stands. In the middle of a scan,
/// that is the end of the cycle.
fn time_of(debugger: &Debugger) -> i64 {
    let clock = debugger.clock();
    if debugger.is_in_scan() { clock.after_cycles(0) } else { clock.next_scan }
}

fn assignment(variable: &Variable, value: &Value) -> String {
    format!("{} {}", variable.name(), value.to_literal(variable.ty()))
}

/// The CPTest instruction that makes `edit`.
fn instruction_for(edit: &Edit) -> String {
    match edit {
        Edit::Write(variable, Value::Bool(true)) => format!("SET {}", variable.name()),
        Edit::Write(variable, Value::Bool(false)) => format!("RESET {}", variable.name()),
        Edit::Write(variable, value) => format!("ASSIGN {}", assignment(variable, value)),
        Edit::Force(variable, value) => format!("FORCE {}", assignment(variable, value)),
        Edit::Release(instance) if instance.is_instance() => format!("UNMOCK {}", instance.name()),
        Edit::Release(variable) => format!("RELEASE {}", variable.name()),
        Edit::Mock(instance) => format!("MOCK {}", instance.name()),
        Edit::Restart(restart) => restart.to_string(),
    }
}

/// The lines of the script for an edit. A comment says where a test cannot do exactly the same.
fn script_lines(edit: &Edit, moment: Moment) -> String {
    let instruction = instruction_for(edit);
    match edit {
        Edit::Write(variable, _)
        | Edit::Force(variable, _)
        | Edit::Release(variable)
        | Edit::Mock(variable)
            if variable.is_temporary() =>
        {
            format!("// A test cannot reach a call's own variable: {instruction}")
        }
        _ if moment.is_in_scan() => format!(
            "// This was done in the middle of the scan before, so the run may differ from here.\n{instruction}"
        ),
        _ => instruction,
    }
}

impl Journal {
    /// Adds an entry at the controller's present time.
    pub fn note(&mut self, debugger: &Debugger, text: impl Into<String>, level: Level) {
        let clock = debugger.clock();
        self.add(Entry {
            time: clock.now,
            cycle: clock.cycle,
            text: text.into(),
            level,
            author: Author::Monitor,
        });
    }

    fn add(&mut self, entry: Entry) {
        if self.fresh.len() == MOST_ENTRIES {
            self.fresh.pop_front();
        }
        self.fresh.push_back(entry);
    }

    /// Adds what has been written, and what the scenario has seen, since this was last called. The two are merged in
    /// the order of their moments.
    pub fn catch_up(&mut self, session: &mut Session) {
        let mut news = session.take_scenario_news();
        let period = session.debugger().clock().period;
        let cycles_before = |time: i64| (time as u64).div_ceil(period as u64);
        for (moment, time, edit, origin) in session.take_edits() {
            self.add_scenario_events(&mut news, Some(moment), period);
            self.drop_after(moment);
            self.script.push(Instruction { moment, time, lines: script_lines(&edit, moment) });
            // A ramp writes before each scan, which would push all else out of the log.
            if session.is_step_of_ramp(&edit, origin) {
                continue;
            }
            // Only the instructions of a scenario have a place in a file.
            let has_place = session.workspace().sources.position(origin).is_some();
            let author = if has_place { Author::Scenario } else { Author::Monitor };
            let text = instruction_for(&edit);
            self.add(Entry { time, cycle: cycles_before(time), text, level: Level::Normal, author });
        }
        self.add_scenario_events(&mut news, None, period);
        if let Some(sentence) = scanrig_workbench::stand_ins::sentence(&session.take_new_stand_ins()) {
            self.note(session.debugger(), sentence, Level::Normal);
        }
        for failure in news.failures {
            let time = failure.clock.now;
            let text = failure.summary;
            self.add(Entry {
                time,
                cycle: cycles_before(time),
                text,
                level: Level::Alert,
                author: Author::Scenario,
            });
        }
    }

    /// Moves the scenario's events into the log: those up to the moment `until`, or else all.
    fn add_scenario_events(&mut self, news: &mut ScenarioNews, until: Option<Moment>, period: i64) {
        let is_due = |moment: Moment| until.is_none_or(|until| moment <= until);
        while let Some((_, event)) = news.events.pop_front_if(|(moment, _)| is_due(*moment)) {
            // A failed check is both an event and a failure. The failure's summary says more.
            let failure = news.failures.pop_front_if(|_| event.kind == EventKind::Check && event.is_alert());
            self.add(Entry {
                time: event.time,
                // What a scan has led to belongs to that scan's cycle.
                cycle: (event.time / period) as u64 + 1,
                text: failure.map_or(event.to_string(), |failure| format!("failed: {}", failure.summary)),
                level: if event.is_alert() { Level::Alert } else { Level::Normal },
                author: Author::Scenario,
            });
        }
    }

    /// Drops the recorded writes after `moment`, because the run has gone another way from there.
    pub fn drop_after(&mut self, moment: Moment) {
        self.script.truncate(self.script.partition_point(|instruction| instruction.moment <= moment));
    }

    /// Empties the script, because the controller has started again. The log stays.
    pub fn restart(&mut self) {
        self.script.clear();
    }

    /// Marks a reload in the script. The new debugger counts its moments from 0, so all that is recorded moves there.
    pub fn reload(&mut self, old: &Debugger) {
        self.drop_after(old.moment());
        let lines =
            "// The program was reloaded here. This test runs the present program from the start.".into();
        self.script.push(Instruction { moment: Moment::default(), time: time_of(old), lines });
        for instruction in &mut self.script {
            instruction.moment = Moment::default();
        }
    }

    /// A test that repeats the user's writes up to now, and checks that `outputs` end as they are.
    pub fn script(&self, debugger: &mut Debugger, outputs: &[Variable]) -> String {
        let mut text = String::from(
            "// Recorded in the monitor. The checks hold what the program did, right or wrong.\n",
        );
        if debugger.clock().overruns > 0 && debugger.setup().tasks().iter().any(|task| task.cost.is_none()) {
            text.push_str(
                "// Overruns on the wall clock do not repeat in virtual time, so this test may fail.\n",
            );
        }
        let present = debugger.moment();
        let period = debugger.clock().period as u64;
        let mut now = 0;
        let mut wait = |text: &mut String, until: i64| {
            // A time that is not a whole number of microseconds is taken to come from the wall clock. It would mean
            // nothing to a reader, so it is rounded up to whole cycles.
            let until =
                if until % 1000 == 0 { until } else { (until as u64).next_multiple_of(period) as i64 };
            if until > now {
                let _ =
                    writeln!(text, "WAIT {}", format_duration(until - std::mem::replace(&mut now, until)));
            }
        };
        // At one time, the input file writes before the user does. The sort keeps that order.
        let input = debugger.written_input().map(|(time, variable, value)| {
            (time, instruction_for(&Edit::Write(variable.clone(), value.clone())))
        });
        let own = self.script.iter().filter(|instruction| instruction.moment <= present);
        let mut writes: Vec<(i64, String)> =
            input.chain(own.map(|own| (own.time, own.lines.clone()))).collect();
        writes.sort_by_key(|&(time, _)| time);
        for (time, lines) in writes {
            wait(&mut text, time);
            let _ = writeln!(text, "{lines}");
        }
        wait(&mut text, time_of(debugger));
        if debugger.fault().is_some() {
            return text + "EXPECT FAULT\n";
        } else if debugger.is_in_scan() {
            return text + "// It stood in the middle of a scan, so there are no values to check.\n";
        }
        for output in outputs {
            if let Some(value) = debugger
                .read(output)
                .ok()
                .filter(|value| !matches!(value, Value::Real(real) if !real.is_finite()))
            {
                let _ = writeln!(text, "CHECK EQ {}", assignment(output, &value));
            }
        }
        text
    }
}
