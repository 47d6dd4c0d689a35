//! Paints coverage onto the code for a report. Diagrams are laid out as the monitor lays them out.

use std::collections::{BTreeMap, HashSet};

use scanrig_lang::diagram::Diagram;
use scanrig_lang::{Goal, Listing, Program, Setup, Sources, Span};
use scanrig_report::drawing::{Drawing, NoValues};
use scanrig_report::{CodeLine, Highlight, Page, Row, Table, Tone};

use crate::coverage::{Coverage, Tally};

/// The columns into which rungs and comments are fitted.
const COLUMNS: u16 = 116;

struct Item<'a> {
    goal: &'a Goal,
    is_reached: bool,
    /// Whether its gap is still to be told.
    is_untold: bool,
    is_placed: bool,
}

/// The goals, in the order of their places.
struct Items<'a>(Vec<Item<'a>>);

impl Items<'_> {
    fn within(&self, span: Span) -> std::ops::Range<usize> {
        let position = |offset: usize| {
            self.0.partition_point(|item| {
                (item.goal.span.file(), item.goal.span.range().start) < (span.file(), offset)
            })
        };
        position(span.range().start)..position(span.range().end)
    }

    fn tally(&self, own: &[usize]) -> Tally {
        Tally { reached: own.iter().filter(|&&item| self.0[item].is_reached).count(), total: own.len() }
    }

    /// Each gap is told once, on the first page that asks.
    fn tell(&mut self, own: &[usize]) -> Vec<String> {
        let told = own.iter().filter_map(|&position| {
            let item = &mut self.0[position];
            item.is_placed = true;
            std::mem::take(&mut item.is_untold).then(|| item.goal.gap.clone())
        });
        told.collect()
    }

    fn page(&self, title: String, own: &[usize]) -> Option<Page> {
        let tally = Some(self.tally(own)).filter(|tally| tally.total > 0)?;
        Some(Page { title, score: tally.to_string(), tone: tone(tally), ..Page::default() })
    }

    fn listing(&mut self, listing: &Listing) -> Option<Page> {
        let own: Vec<usize> = self.within(listing.span).filter(|&item| !self.0[item].is_placed).collect();
        let mut by_line = BTreeMap::<usize, Vec<usize>>::new();
        own.iter()
            .for_each(|&item| by_line.entry(listing.line_at(self.0[item].goal.span)).or_default().push(item));
        let page = self.page(title(&listing.pou, listing.part.as_deref()), &own)?;
        let lines = listing.lines.iter().enumerate().map(|(position, line)| {
            let own = by_line.remove(&position).unwrap_or_default();
            CodeLine {
                number: line.number,
                text: line.text.clone(),
                tone: tone(self.tally(&own)),
                gaps: self.tell(&own),
            }
        });
        Some(Page { lines: lines.collect(), ..page })
    }

    fn diagram(&mut self, diagram: &Diagram, setup: &Setup) -> Option<Page> {
        let by_element: Vec<Vec<usize>> =
            diagram.elements.iter().map(|element| self.within(element.extent).collect()).collect();
        let mut page = self.page(title(&diagram.pou, diagram.part.as_deref()), &by_element.concat())?;
        let pou = setup.pou(&diagram.pou)?;
        let drawing = Drawing::new(diagram, setup, pou, COLUMNS);
        let mut picture = drawing.picture(diagram, &mut NoValues);
        for item in drawing.items.iter().filter(|item| !by_element[item.element].is_empty()) {
            let (own, first) = (&by_element[item.element], page.gaps.len());
            page.gaps.extend(self.tell(own));
            let (at, width) = ((item.at.x.max(0) as u32, item.at.y.max(0) as u32), item.width.max(1) as u32);
            picture.highlights.push(Highlight {
                at,
                width,
                tone: tone(self.tally(own)),
                gaps: (first..page.gaps.len()).collect(),
            });
        }
        page.gaps.extend(self.tell(&by_element.concat()));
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

/// The part of a report that shows `coverage`, which is of `program`.
pub fn painted(coverage: &Coverage, program: &Program, sources: &Sources) -> scanrig_report::Coverage {
    let gaps: HashSet<*const Goal> = coverage.gaps().into_iter().map(std::ptr::from_ref).collect();
    let all = coverage.goals().map(|(goal, hits)| Item {
        goal,
        is_reached: hits > 0,
        is_untold: gaps.contains(&std::ptr::from_ref(goal)),
        is_placed: false,
    });
    let mut items = Items(all.collect());
    items.0.sort_by_key(|item| item.goal.span);

    // Controllers may share a POU.
    let (mut pages, mut seen) = (Vec::new(), HashSet::new());
    pages.extend(
        program.listings().iter().filter_map(|listing| Some((listing.span, items.listing(listing)?))),
    );
    for diagram in program.diagrams() {
        let start = diagram.elements.first().map(|element| element.span).filter(|&start| seen.insert(start));
        pages.extend(start.and_then(|start| Some((start, items.diagram(diagram, program.controller())?))));
    }
    let mut others = BTreeMap::<&str, Vec<usize>>::new();
    items
        .0
        .iter()
        .enumerate()
        .filter(|(_, item)| !item.is_placed)
        .for_each(|(position, item)| others.entry(&item.goal.pou).or_default().push(position));
    for (pou, own) in others {
        let (span, gaps) = (items.0[own[0]].goal.span, items.tell(&own));
        let title = format!("{}, declarations", if pou.is_empty() { sources.name(span.file()) } else { pou });
        pages.extend(
            items.page(title, &own).filter(|_| !gaps.is_empty()).map(|page| (span, Page { gaps, ..page })),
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
