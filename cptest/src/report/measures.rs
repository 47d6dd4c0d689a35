//! Coverage, mutants and repeated runs, for a terminal.

use std::fmt::Write;

use scanrig_lang::{Mutant, Sources, Span, printable};

use super::text::{BAD, CAUTION, GOOD, LABEL, STRONG, write_line};
use crate::{Coverage, Runs, Tally};

const MOST_STEPS_SHOWN: usize = 20;

/// `file:line:column`; and in XML, what the editor calls that place.
fn place(span: Span, sources: &Sources) -> String {
    let position = sources.position(span).map_or(String::new(), |position| position.to_string());
    sources.describe(span).map_or(position.clone(), |described| format!("{position} ({described})"))
}

fn write_tally(text: &mut String, name: &str, tally: Tally) {
    let style = if tally.reached == tally.total { GOOD } else { CAUTION };
    let _ = writeln!(
        text,
        "  {LABEL}{name:<12}{LABEL:#}{:>6} of {:<6}{style}{:>6}{style:#}",
        tally.reached,
        tally.total,
        tally.shown_percent()
    );
}

/// The first gaps in words, and a line for each criterion. `more` says where the other gaps are shown.
pub fn coverage(coverage: &Coverage, sources: &Sources, most_gaps: usize, more: &str) -> String {
    let (mut text, gaps) = (String::new(), coverage.gaps());
    if !gaps.is_empty() {
        let _ = writeln!(text, "{STRONG}Not reached{STRONG:#}");
    }
    for goal in gaps.iter().take(most_gaps) {
        let position = sources.position(goal.span).map_or(String::new(), |position| format!("{position}: "));
        let rung = sources.rung(goal.span).map_or(String::new(), |rung| format!(", {rung}"));
        let pou = Some(format!(", in {}{rung}", goal.pou))
            .filter(|_| sources.describe(goal.span).is_some() && !goal.pou.is_empty());
        let _ =
            writeln!(text, "  {}", printable(&format!("{position}{}{}", goal.gap, pou.unwrap_or_default())));
    }
    if gaps.len() > most_gaps {
        let _ = writeln!(text, "  and {} more; {more}", gaps.len() - most_gaps);
    }
    let _ = writeln!(text, "{STRONG}Coverage{STRONG:#}");
    coverage
        .tallies()
        .into_iter()
        .for_each(|(criterion, tally)| write_tally(&mut text, criterion.name(), tally));
    write_tally(&mut text, "all", coverage.tally(|_| true));
    text
}

/// A mutant under a `verdict`, on one line.
pub fn brief_mutant(verdict: &str, mutant: &Mutant, sources: &Sources) -> String {
    let line = format!("{}: {}", place(mutant.span, sources), mutant.change);
    format!("{CAUTION}{verdict:<9}{CAUTION:#} {}  [{}]", printable(&line), mutant.mutation.name())
}

/// A mutant with its place and its source line, headed by `verdict`. The verdict is red if `is_bad`, and otherwise
/// green.
pub fn mutant(verdict: &str, is_bad: bool, mutant: &Mutant, sources: &Sources) -> String {
    let (style, change) = (if is_bad { BAD } else { GOOD }, printable(&mutant.change));
    let mut text =
        format!("{style}{verdict:<9}{style:#} {STRONG}{change}{STRONG:#}  [{}]\n", mutant.mutation.name());
    let _ = writeln!(text, "          {}", printable(&place(mutant.span, sources)));
    // A line of XML markup means nothing to the reader, so it is not quoted.
    if !sources.slice(crate::quote::code_line(sources, mutant.span)).trim_start().starts_with('<') {
        write_line(&mut text, mutant.span, sources);
    }
    text.trim_end().into()
}

impl Runs {
    /// How often the test failed, and what that suggests.
    pub fn summary(&self) -> String {
        let rate = format!("failed in {}", self.rate(self.failed));
        match (self.failed, self.fails_without_skew) {
            (0, _) => format!("passed in all {} runs", self.count),
            (failed, Some(false)) if failed == self.count => {
                format!("steady under skew: {rate}, but passes without skew")
            }
            (failed, _) if failed == self.count => format!("steady: {rate}"),
            (_, Some(false)) => format!("sporadic: {rate}, and passes without skew"),
            (_, _) => format!("sporadic: {rate}, and fails without skew"),
        }
    }

    fn rate(&self, failed: usize) -> String {
        format!(
            "{failed} of {} runs ({})",
            self.count,
            Tally { reached: failed, total: self.count }.shown_percent()
        )
    }

    /// A line for each step that failed in some run.
    pub(crate) fn step_lines(&self) -> Vec<String> {
        let shown = self.steps.iter().take(MOST_STEPS_SHOWN);
        let lines = shown.map(|(step, failed)| {
            format!(
                "{step}: {}, {}",
                self.rate(*failed),
                if *failed == self.count { "steady" } else { "sporadic" }
            )
        });
        let more = self.steps.len().checked_sub(MOST_STEPS_SHOWN).filter(|&more| more > 0);
        lines.chain(more.map(|more| format!("and {more} more steps"))).collect()
    }
}
