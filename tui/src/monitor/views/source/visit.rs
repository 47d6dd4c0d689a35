//! How the Source view follows its list of findings: it goes to the page and the instance of the selected row.

use scanrig_lang::{Span, Viewpoint};

use super::Source;
use super::findings::{Destination, Findings};
use super::search::{rank_at, search};
use crate::Workspace;
use crate::pages::{Page, PageId};

impl Source {
    /// Shows `findings` below the code, and goes to the place of their selected row.
    pub fn show_findings(&mut self, workspace: &Workspace, findings: Findings) {
        self.findings = Some(findings);
        self.go_to_finding(workspace);
    }

    pub(super) fn go_to_finding(&mut self, workspace: &Workspace) {
        let Some(findings) = &self.findings else { return };
        let Some(destination) = findings.destination() else { return };
        let (origin, word) = (destination.origin, findings.word.clone());
        if let Some((from, page)) = self.page_for(workspace, destination, &findings.subject) {
            self.open(workspace, from, page);
            self.wanted = Some(origin);
            self.code.wanted_word = word;
            self.diagram.stop_following();
        }
    }

    /// The instance and the page on which to show `destination`. If it names no instance, the one that has the variable
    /// `subject` wins, and then the one that is shown.
    fn page_for(
        &self,
        workspace: &Workspace,
        destination: &Destination,
        subject: &str,
    ) -> Option<(Viewpoint, PageId)> {
        let origin = destination.origin;
        if let Some(from) = destination.from {
            return Some((from, destination.page.or_else(|| workspace.page_to_show(from.pou, origin))?));
        }
        let setup = workspace.program.controller();
        // The text of a method lies inside the text of its block.
        let size = |page: PageId| match workspace.page(page) {
            Page::Listing(listing) => listing.span.range().len(),
            Page::Diagram(_) => usize::MAX,
        };
        let fit = |&&(from, page): &&(Viewpoint, PageId)| {
            let owns = setup.name_of(from).is_some_and(|name| subject.starts_with(&format!("{name}.")));
            let is_shown = self.shown.as_ref().is_some_and(|(shown, ..)| shown.is_same(from));
            (size(page), !owns, !is_shown)
        };
        let &(from, page) =
            self.pages.iter().filter(|&&(_, page)| workspace.page(page).holds(origin)).min_by_key(fit)?;
        Some((from, workspace.page_to_show(from.pou, origin).unwrap_or(page)))
    }

    /// The position of the first of `origins` that comes after the selection: further down on its page, or else
    /// anywhere.
    pub fn first_after_selection(&self, workspace: &Workspace, origins: &[Span]) -> usize {
        let after = self.shown.as_ref().zip(self.place(workspace)).and_then(|(&(_, page, _), selected)| {
            let page = workspace.page(page);
            let rank = |origin: Span| rank_at(page, origin).filter(|_| page.holds(origin));
            let here = origins.iter().rposition(|&origin| rank(origin) == rank(selected))?;
            Some((here + 1) % origins.len())
        });
        after.unwrap_or(0)
    }

    /// Whether `origin` lies in the rung of the selected element.
    pub fn is_in_selected_rung(&self, workspace: &Workspace, origin: Span) -> bool {
        let Some(Page::Diagram(diagram)) = self.shown.as_ref().map(|&(_, page, _)| workspace.page(page))
        else {
            return false;
        };
        self.diagram
            .element(diagram)
            .and_then(|element| element.rung)
            .is_some_and(|rung| diagram.rung_at(origin) == Some(rung))
    }

    /// Notes where a search starts. Each change of its text searches again from there.
    pub fn begin_search(&mut self, workspace: &Workspace) {
        self.search_start = self.shown.as_ref().map(|&(from, page, _)| (from, page, self.place(workspace)));
    }

    /// Shows the matches of `text`. An empty text closes the list, and goes back to where the search started.
    pub fn search(&mut self, workspace: &Workspace, text: &str) {
        let Some((from, page, place)) = self.search_start else { return };
        self.open(workspace, from, page);
        (self.wanted, self.findings) = (place, None);
        if !text.trim().is_empty() {
            let pages = [(from, page)].into_iter().chain(self.pages.iter().copied());
            self.show_findings(workspace, search(workspace, pages, place, text.trim()));
        }
    }
}
