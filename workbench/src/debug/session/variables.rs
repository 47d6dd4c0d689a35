//! Reading variables and expressions as trees of values.

use std::ops::Range;

use scanrig_cptest::Aliases;
use scanrig_lang::codes::NOT_A_CONSTANT;
use scanrig_lang::{Span, Variable, Viewpoint};
use scanrig_vm::debugger::Debugger;
use scanrig_vm::{DataSource, Expression};

use super::Session;
use super::indexes::variable_now;
use crate::debug::{Content, Error, Event, Reply, ValueTree};

/// The part of a member's name that follows its owner's name: `PT` or `[3]`.
fn member_name<'a>(owner: &Variable, member: &'a Variable) -> &'a str {
    member.name().get(owner.name().len()..).unwrap_or(member.name()).trim_start_matches('.')
}

/// Reads `variable` with its members. Each single value takes 1 from `budget`, and members stop when that is 0.
fn read_tree(debugger: &mut Debugger, name: &str, variable: &Variable, budget: &mut usize) -> ValueTree {
    let content = if variable.ty().is_compound() {
        let setup = debugger.shared_setup().clone();
        let mut members = Vec::new();
        let mut has_more = false;
        for (member, _) in setup.members(variable) {
            if *budget == 0 {
                has_more = true;
                break;
            }
            members.push(read_tree(debugger, member_name(variable, &member), &member, budget));
        }
        Content::Members { members, has_more }
    } else {
        *budget = budget.saturating_sub(1);
        debugger.read(variable).map_or_else(Content::Unreadable, Content::Single)
    };
    ValueTree {
        name: name.into(),
        variable: Some(variable.clone()),
        ty: variable.ty().clone(),
        content,
        is_forced: debugger.is_forced(variable),
    }
}

/// Reads the variable that `text` names, with at most `limit` single values. Any other text is an expression.
pub(super) fn evaluate(
    debugger: &mut Debugger,
    from: Option<Viewpoint>,
    aliases: &Aliases,
    text: &str,
    mut limit: usize,
) -> Result<ValueTree, Error> {
    let setup = debugger.shared_setup().clone();
    let names = aliases.names(&setup, from);
    let problem = match variable_now(debugger, &names, text) {
        Ok(variable) => return Ok(read_tree(debugger, text, &variable, &mut limit)),
        Err(problem) => problem,
    };
    // An expression cannot give a whole structure. So for a name with a bad index, the first problem says more.
    let has_computed_index =
        || names.variable(text, Span::NOWHERE).is_err_and(|error| error.code() == NOT_A_CONSTANT);
    let query = names.query(text, Span::NOWHERE, None);
    let expression = Expression::new(
        &setup,
        query.map_err(|error| if has_computed_index() { problem } else { error.into() })?,
    );
    let content = Content::Single(debugger.evaluate(&expression)?);
    Ok(ValueTree {
        name: text.into(),
        variable: None,
        ty: expression.ty().clone(),
        content,
        is_forced: false,
    })
}

impl Session {
    pub(super) fn evaluate(&mut self, text: &str, limit: usize) -> Result<Box<ValueTree>, Error> {
        let from = self.viewpoint();
        evaluate(&mut self.debugger, from, &self.aliases, text, limit).map(Box::new)
    }

    /// The variable called `name`, with the present values of its indexes.
    pub(super) fn variable(&mut self, name: &str) -> Result<Variable, Error> {
        let setup = self.setup().clone();
        let names = self.aliases.names(&setup, self.viewpoint());
        variable_now(&mut self.debugger, &names, name)
    }

    pub(super) fn history(&mut self, name: String, count: usize) -> Reply {
        let variable = self.variable(&name)?;
        self.check_can_watch(&variable)?;
        Ok(vec![Event::History { name, recent: self.debugger.recent_changes(&variable, count)? }])
    }

    pub(super) fn forces(&mut self) -> Event {
        let variables = self.debugger.forced().to_vec();
        let forced =
            variables.iter().map(|variable| read_tree(&mut self.debugger, variable.name(), variable, &mut 1));
        Event::Forces { forced: forced.collect(), mocked: self.debugger.mocked().cloned().collect() }
    }

    pub(super) fn locals(&mut self, limit: usize) -> Event {
        let mut trees = Vec::new();
        for (name, variable) in self.variables_in_scope() {
            let mut budget = limit;
            trees.push(read_tree(&mut self.debugger, &name, &variable, &mut budget));
        }
        Event::Variables(trees)
    }

    /// The variables of the selected call, each with its short name. Between scans, the globals and the variables of
    /// each program, with their full names.
    fn variables_in_scope(&self) -> Vec<(String, Variable)> {
        let setup = self.setup();
        if let Some(from) = self.viewpoint() {
            let find =
                |name: &str| Some((name.into(), setup.variable_from(Some(from), name, Span::NOWHERE).ok()?));
            return setup.own_names(from.pou).into_iter().filter_map(find).collect();
        }
        let mut variables = setup.roots();
        let programs = variables.split_off(setup.globals().len());
        variables
            .extend(programs.iter().flat_map(|program| setup.members(program)).map(|(member, _)| member));
        variables.into_iter().map(|variable| (variable.name().into(), variable)).collect()
    }

    pub(super) fn members(&mut self, owner: &Variable, positions: Range<usize>) -> Event {
        let setup = self.setup().clone();
        let members = setup.members(owner).skip(positions.start).take(positions.len());
        // With no budget, a member that has members itself is left unopened.
        let read = |(member, _)| read_tree(&mut self.debugger, member_name(owner, &member), &member, &mut 0);
        Event::Variables(members.map(read).collect())
    }
}
