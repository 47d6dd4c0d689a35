//! Shows coverage on the code itself, for the HTML report.
//!
//! Each body of code becomes a page, on which each line or element is coloured by how many of its goals the tests
//! reached.

use std::collections::{BTreeMap, HashSet};

use scanrig_lang::diagram::Diagram;
use scanrig_lang::{Goal, Listing, Program, Setup, Sources, Span};
use scanrig_report::drawing::{Drawing, NoValues};
use scanrig_report::{CodeLine, Highlight, Page, Row, Table, Tone};

use crate::coverage::{Coverage, Tally};

/// The columns into which rungs and comments are fitted.
const COLUMNS: u16 = 116;

/// One goal of coverage, and what the report has done with it so far.
struct GoalState<'a> {
    goal: &'a Goal,
    is_reached: bool,
    /// Whether the goal is a gap that no page has listed yet.
    has_unreported_gap: bool,
    /// Whether a page has the goal.
    is_placed: bool,
}

/// All goals, sorted by their places. The methods name goals by their positions in this list.
struct Goals<'a>(Vec<GoalState<'a>>);

impl Goals<'_> {
    /// The goals that start inside `span`.
    fn within(&self, span: Span) -> std::ops::Range<usize> {
        let position = |offset: usize| {
            self.0.partition_point(|item| {
                (item.goal.span.file(), item.goal.span.range().start) < (span.file(), offset)
            })
        };
        position(span.range().start)..position(span.range().end)
    }

    fn tally(&self, goals: &[usize]) -> Tally {
        Tally { reached: goals.iter().filter(|&&item| self.0[item].is_reached).count(), total: goals.len() }
    }

    /// Marks `goals` as placed, and returns the descriptions of their gaps. Each gap is returned only once.
    fn take_gaps(&mut self, goals: &[usize]) -> Vec<String> {
        let told = goals.iter().filter_map(|&position| {
            let item = &mut self.0[position];
            item.is_placed = true;
            std::mem::take(&mut item.has_unreported_gap).then(|| item.goal.gap.clone())
        });
        told.collect()
    }

    /// A page without code that has the score of `goals`. There is none if there are no goals.
    fn page(&self, title: String, goals: &[usize]) -> Option<Page> {
        let tally = Some(self.tally(goals)).filter(|tally| tally.total > 0)?;
        Some(Page { title, score: tally.to_string(), tone: tone(tally), ..Page::default() })
    }

    /// The page of a textual body, with each line coloured by its goals. There is none if no goals are left
    /// for it.
    fn listing(&mut self, listing: &Listing) -> Option<Page> {
        let goals: Vec<usize> = self.within(listing.span).filter(|&item| !self.0[item].is_placed).collect();
        let mut by_line = BTreeMap::<usize, Vec<usize>>::new();
        for &item in &goals {
            by_line.entry(listing.line_at(self.0[item].goal.span)).or_default().push(item);
        }
        let page = self.page(title(&listing.pou, listing.part.as_deref()), &goals)?;
        let lines = listing.lines.iter().enumerate().map(|(position, line)| {
            let goals = by_line.remove(&position).unwrap_or_default();
            CodeLine {
                number: line.number,
                text: line.text.clone(),
                tone: tone(self.tally(&goals)),
                gaps: self.take_gaps(&goals),
            }
        });
        Some(Page { lines: lines.collect(), ..page })
    }

    /// The page of a diagram, with each element coloured by its goals. There is none if it has no goals.
    fn diagram(&mut self, diagram: &Diagram, setup: &Setup) -> Option<Page> {
        let by_element: Vec<Vec<usize>> =
            diagram.elements.iter().map(|element| self.within(element.extent).collect()).collect();
        let mut page = self.page(title(&diagram.pou, diagram.part.as_deref()), &by_element.concat())?;
        let pou = setup.pou(&diagram.pou)?;
        let drawing = Drawing::new(diagram, setup, pou, COLUMNS);
        let mut picture = drawing.picture(diagram, &mut NoValues);
        for item in drawing.items.iter().filter(|item| !by_element[item.element].is_empty()) {
            let goals = &by_element[item.element];
            let first = page.gaps.len();
            page.gaps.extend(self.take_gaps(goals));
            picture.highlights.push(Highlight {
                at: (item.at.x.max(0) as u32, item.at.y.max(0) as u32),
                width: item.width.max(1) as u32,
                tone: tone(self.tally(goals)),
                gaps: (first..page.gaps.len()).collect(),
            });
        }
        page.gaps.extend(self.take_gaps(&by_element.concat()));
        Some(Page { picture: Some(picture), ..page })
    }
}

fn tone(tally: Tally) -> Tone {
    match tally {
        Tally { total: 0, .. } => Tone::Plain,
        Tally { reached: 0, .. } => Tone::Bad,
        Tally { reached, total } if reached == total => Tone::Good,
        _ => Tone::Caution,
    }
}

/// The title of a page: the POU, and the part of it, such as an action, if the page is not the POU's own body.
fn title(pou: &str, part: Option<&str>) -> String {
    part.map_or(pou.into(), |part| format!("{pou}, {part}"))
}

/// The part of a report that shows `coverage` on the code of `program`.
pub fn painted(coverage: &Coverage, program: &Program, sources: &Sources) -> scanrig_report::Coverage {
    let gaps: HashSet<*const Goal> = coverage.gaps().into_iter().map(std::ptr::from_ref).collect();
    let all = coverage.goals().map(|(goal, hits)| GoalState {
        goal,
        is_reached: hits > 0,
        has_unreported_gap: gaps.contains(&std::ptr::from_ref(goal)),
        is_placed: false,
    });
    let mut all_goals = Goals(all.collect());
    all_goals.0.sort_by_key(|item| item.goal.span);

    let mut pages = Vec::new();
    pages.extend(
        program.listings().iter().filter_map(|listing| Some((listing.span, all_goals.listing(listing)?))),
    );
    // Controllers may share a POU, but each diagram gets only one page.
    let mut seen = HashSet::new();
    for diagram in program.diagrams() {
        let start = diagram.elements.first().map(|element| element.span).filter(|&start| seen.insert(start));
        pages
            .extend(start.and_then(|start| Some((start, all_goals.diagram(diagram, program.controller())?))));
    }
    // The goals that no page has, such as those of declarations, get one more page for each POU.
    let mut others = BTreeMap::<&str, Vec<usize>>::new();
    for (position, state) in all_goals.0.iter().enumerate().filter(|(_, state)| !state.is_placed) {
        others.entry(&state.goal.pou).or_default().push(position);
    }
    for (pou, goals) in others {
        let span = all_goals.0[goals[0]].goal.span;
        let gaps = all_goals.take_gaps(&goals);
        let title = format!("{}, declarations", if pou.is_empty() { sources.name(span.file()) } else { pou });
        pages.extend(
            all_goals
                .page(title, &goals)
                .filter(|_| !gaps.is_empty())
                .map(|page| (span, Page { gaps, ..page })),
        );
    }
    pages.sort_by_key(|(span, _)| *span);

    let tallies = coverage.tallies().into_iter().map(|(criterion, tally)| (criterion.name(), tally));
    let rows = tallies.chain([("all", coverage.tally(|_| true))]).map(|(name, tally)| Row {
        cells: vec![name.into(), tally.reached.to_string(), tally.total.to_string(), tally.shown_percent()],
        tone: tone(tally),
    });
    let totals = Table {
        columns: ["Criterion", "Reached", "Of", "Share"].map(String::from).into(),
        rows: rows.collect(),
        note: String::new(),
    };
    scanrig_report::Coverage { totals, pages: pages.into_iter().map(|(_, page)| page).collect() }
}
