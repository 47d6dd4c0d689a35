//! Reads an `<SFC>`. TwinCAT keeps a chart as a sequence of steps, transitions and branches, without wires. A branch
//! has a sequence for each of its arms.

use scanrig_base::limits::NESTING;

use super::archive::{Object, unsupported, word};
use super::chart_settings;
use crate::ast::diagram::{Caption, Kind, Language, Wire};
use crate::ast::{
    Association, Body, Chart, Condition, ConditionKind, Expr, ExprKind, Literal, Name, Qualifier, Step,
    StepCall, StepTimes, Transition, UnfinishedChart,
};
use crate::codes;
use crate::formats::embedded::unusable_name;
use crate::formats::sheet::{Mark, Sheet};
use crate::formats::vendor_chart::{
    EDITOR_PROPERTIES, IS_EXCLUDED, IS_INITIAL, IS_PARALLEL, MAXIMUM_TIME, MINIMUM_TIME, NAME, QUALIFIER,
    STEP_ACTIONS, step_action,
};
use crate::formats::xml::{Xml, XmlReader};
use crate::text;

/// What the next element of a sequence follows.
#[derive(Clone)]
enum Last {
    /// The sequence has not started, or has ended in a jump.
    Nothing,
    /// Steps. The next transition leaves any one of these sets, once all steps of that set are active.
    Steps(Vec<Vec<Name>>),
    /// The transitions at these positions in the chart.
    Transitions(Vec<usize>),
}

/// The end of what is read of a sequence.
#[derive(Clone)]
struct End {
    last: Last,
    /// The wires by which the drawing leads to the next element.
    wires: Vec<Wire>,
}

/// The properties of an element, each with the first part of its GUID.
struct Properties<'x>(Vec<(&'x str, Xml<'x>)>);

impl<'x> Properties<'x> {
    /// The value of a property, unless it is empty.
    fn get(&self, guid: &str) -> Option<Xml<'x>> {
        self.0
            .iter()
            .find(|(known, value)| *known == guid && !word(*value).is_empty())
            .map(|&(_, value)| value)
    }

    fn flag(&self, guid: &str) -> Option<bool> {
        self.get(guid).map(|value| word(value).eq_ignore_ascii_case("TRUE"))
    }
}

struct ChartReader<'r, 'a> {
    reader: &'r mut XmlReader<'a>,
    sheet: Sheet,
    chart: Chart,
    /// The calls of the steps' own actions.
    calls: Vec<StepCall>,
}

pub(super) fn read(reader: &mut XmlReader<'_>, code: Xml<'_>) -> Option<Body> {
    let root = Object::root(reader, code, "SFCImplementationObject")?;
    // The dictionaries describe the properties for the editor.
    root.check_members(reader, &["Root", "Categories", "Attributes", "EnumTemplates", "ImplId"])?;
    let sequence = root.required(reader, "Root")?.expect(reader, "SFCSegment")?;
    let (settings, uses_defaults) = chart_settings::of_object(reader, code)?;
    let sheet = Sheet::new(&reader.owner());
    let mut reading = ChartReader { reader, sheet, chart: Chart::default(), calls: Vec::new() };
    let end = reading.element(sequence, End { last: Last::Nothing, wires: Vec::new() })?;
    reading.close(end);
    let ChartReader { reader, sheet, chart, calls } = reading;
    reader.add_diagram(sheet, Language::Sfc);
    let unfinished = Some(Box::new(UnfinishedChart { settings, uses_defaults, calls }));
    Some(Body::Chart(Chart { is_drawn: true, unfinished, ..chart }))
}

impl ChartReader<'_, '_> {
    /// Reads one element after `end`, and returns the new end.
    fn element(&mut self, object: Object<'_>, end: End) -> Option<End> {
        let [entry, main, exit] = STEP_ACTIONS.map(|(guid, _)| guid);
        let allowed: &[&str] = match object.kind {
            "SFCStep" => &[IS_INITIAL, MINIMUM_TIME, MAXIMUM_TIME, entry, main, exit],
            "SFCBranch" => &[IS_PARALLEL],
            "SFCSegment" | "SFCMacro" | "SFCTransition" | "SFCJump" => &[],
            _ => return object.unknown(self.reader),
        };
        let properties = self.properties(object, allowed)?;
        match object.kind {
            _ if properties.flag(IS_EXCLUDED) == Some(true) => Some(end),
            "SFCStep" => self.step(object, &properties, end),
            "SFCTransition" => self.transition(object, &properties, end),
            "SFCJump" => self.jump(object, &properties, end),
            "SFCBranch" => self.branch(object, &properties, end),
            // A macro only hides a part of the chart, so it is read like a sequence.
            _ => {
                let members = object.objects(self.reader, "ElementList")?;
                members.into_iter().try_fold(end, |end, member| self.element(member, end))
            }
        }
    }

    /// Reads the properties of an element. Beside those that all have, only the `allowed` ones may be set.
    fn properties<'x>(&mut self, object: Object<'x>, allowed: &[&str]) -> Option<Properties<'x>> {
        object.check_members(self.reader, &["ElementList", "Attributes", "IdParent", "VariableName"])?;
        let mut properties = Vec::new();
        for attribute in object.objects(self.reader, "Attributes")? {
            let full = attribute.word("AttributeId");
            let guid = full.trim_start_matches('{').split(['-', '}']).next().unwrap_or_default();
            let holder = attribute.required(self.reader, "Value")?;
            let Some(value) = holder.member("Value") else { continue };
            let is_known = [NAME, IS_EXCLUDED]
                .iter()
                .chain(&EDITOR_PROPERTIES)
                .chain(allowed)
                .any(|&known| known == guid);
            if !is_known && !["", "FALSE", holder.word("DefaultValue")].contains(&word(value)) {
                let what = format!("a `{}` whose property {full} is `{}`", object.kind, word(value));
                return unsupported(self.reader, value, &what);
            }
            properties.push((guid, value));
        }
        Some(Properties(properties))
    }

    /// The mark of an element that the value `node` stands for. Its span holds the code in that value.
    fn mark(&self, object: Object<'_>, node: Option<Xml<'_>>) -> Mark {
        let span = node.map_or(self.reader.span(object.node), |node| self.reader.extent(node));
        Mark { id: object.id(), ..Mark::at(span) }
    }

    /// The name of a step, or the target of a jump.
    fn name(&mut self, object: Object<'_>, properties: &Properties<'_>) -> Option<(Name, Mark)> {
        let node = properties.get(NAME).or_else(|| object.missing(self.reader, "Name"))?;
        let name = Name { text: word(node).into(), span: self.reader.locate(&self.reader.quoted(node)) };
        self.reader.diagnostics.extend(unusable_name(&name));
        Some((name, self.mark(object, Some(node))))
    }

    fn expression(&mut self, value: Xml<'_>) -> Expr {
        self.reader.expression(&self.reader.quoted(value))
    }

    fn broken<T>(&mut self, mark: Mark, message: &str) -> Option<T> {
        self.reader.diagnostics.push(codes::BROKEN_CHART_SEQUENCE.error(mark.span, message));
        None
    }

    /// Lets the transitions of `last` lead to `step`, which stands at `mark`.
    fn enter(&mut self, last: &Last, step: &Name, mark: Mark) -> Option<()> {
        match last {
            Last::Nothing => {}
            Last::Steps(_) => {
                return self
                    .broken(mark, &format!("`{step}` follows a step with no transition between them"));
            }
            Last::Transitions(positions) => {
                for &position in positions {
                    self.chart.transitions[position].to.push(step.clone());
                }
            }
        }
        Some(())
    }

    /// Lets transitions that end the whole chart lead back to its initial step.
    fn close(&mut self, end: End) {
        let Some(initial) = self.chart.steps.iter().find(|step| step.is_initial) else { return };
        if let Last::Transitions(positions) = end.last {
            for position in positions {
                self.chart.transitions[position].to.push(initial.name.clone());
            }
            if let Some(element) = self.sheet.elements.iter_mut().find(|element| element.is_initial) {
                element.inputs[0].wires.extend(end.wires);
            }
        }
    }

    fn step(&mut self, object: Object<'_>, properties: &Properties<'_>, end: End) -> Option<End> {
        let (name, mark) = self.name(object, properties)?;
        self.enter(&end.last, &name, mark)?;
        let is_initial = properties.flag(IS_INITIAL) == Some(true);
        let element = self.sheet.add_after(end.wires, Kind::Step, &name.text, mark);
        self.sheet.elements[element].is_initial = is_initial;
        let mut associations = Vec::new();
        for ((guid, qualifier), prefix) in STEP_ACTIONS.into_iter().zip(["entry", "main", "exit"]) {
            let Some(node) = properties.get(guid) else { continue };
            self.caption(element, prefix, node, None);
            let named = (node, self.expression(node));
            associations.push(step_action(self.reader, &name, qualifier, named, &mut self.calls)?);
        }
        for action in object.objects(self.reader, "ElementList")? {
            let action = action.expect(self.reader, "SFCActionAssociation")?;
            let properties = self.properties(action, &[QUALIFIER])?;
            if properties.flag(IS_EXCLUDED) != Some(true) {
                associations.push(self.association(action, &properties, element)?);
            }
        }
        let [minimum, maximum] = [(MINIMUM_TIME, "min"), (MAXIMUM_TIME, "max")].map(|(guid, prefix)| {
            let node = properties.get(guid)?;
            self.caption(element, prefix, node, None);
            Some(self.expression(node))
        });
        self.chart.times.extend(StepTimes::of(&name, minimum, maximum));
        self.chart.steps.push(Step { name: name.clone(), is_initial, associations });
        Some(End { last: Last::Steps(vec![vec![name]]), wires: vec![Wire::from_element(element)] })
    }

    /// Draws the text of `value` after `prefix`, in the table beside the element `step`.
    fn caption(&mut self, step: usize, prefix: &str, value: Xml<'_>, id: Option<u64>) {
        let mark = Mark { id, ..Mark::at(self.reader.extent(value)) };
        let block = self.sheet.add_after(vec![Wire::from_element(step)], Kind::ActionBlock, "", mark);
        self.sheet.elements[block].captions.push(Caption { prefix: prefix.into(), text: word(value).into() });
    }

    /// Reads an action that has a qualifier. The qualifier's property has the duration too, as in `D T#1s`.
    fn association(
        &mut self,
        object: Object<'_>,
        properties: &Properties<'_>,
        step: usize,
    ) -> Option<Association> {
        let node = properties.get(NAME).or_else(|| object.missing(self.reader, "Name"))?;
        let written = properties.get(QUALIFIER);
        self.caption(step, written.map_or("N", word), node, object.id());
        let action = self.expression(node).into_access().or_else(|| {
            self.reader.refuse(
                codes::WRONG_XML_VALUE,
                node,
                "an action is named by an action or a BOOL variable",
            )
        })?;
        let mut association =
            Association { action, qualifier: Qualifier::WhileActive, duration: None, indicators: Vec::new() };
        let Some(written) = written else { return Some(association) };
        let mut rest = self.reader.quoted(written);
        let start = rest.text.len() - rest.text.trim_start().len();
        let length = rest.text[start..].bytes().take_while(u8::is_ascii_alphanumeric).count();
        let letters = &rest.text[start..start + length];
        let known = Qualifier::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(letters));
        association.qualifier = known
            .or_else(|| unsupported(self.reader, written, &format!("the qualifier `{}`", word(written))))?
            .1;
        rest.text.replace_range(start..start + length, &" ".repeat(length));
        if association.qualifier.is_timed() && !rest.text.trim().is_empty() {
            association.duration = Some(self.reader.expression(&rest));
        }
        Some(association)
    }

    fn transition(&mut self, object: Object<'_>, properties: &Properties<'_>, end: End) -> Option<End> {
        let node = properties.get(NAME);
        let mark = self.mark(object, node);
        let sources = match end.last {
            Last::Steps(sources) => sources,
            Last::Transitions(_) => {
                return self
                    .broken(mark, "this transition follows another transition, with no step between them");
            }
            Last::Nothing => {
                let message = "no step comes before this transition, so it never fires";
                self.reader.diagnostics.push(codes::TRANSITION_WITHOUT_STEP.warning(mark.span, message));
                Vec::new()
            }
        };
        let condition = match node {
            Some(node) => self.reader.parse(
                &self.reader.quoted(node),
                |tokens: &[text::Token<'_>], diagnostics: &mut _| {
                    text::condition_alone(tokens, "", diagnostics)
                },
            )?,
            None => {
                let message = "this transition has no condition, so it never fires";
                self.reader.diagnostics.push(codes::EMPTY_TRANSITION.warning(mark.span, message));
                Expr { span: mark.span, kind: ExprKind::Literal(Literal::Bool(false)) }
            }
        };
        let element = self.sheet.add_after(end.wires, Kind::Transition, "", mark);
        let text = node.map_or("", word).into();
        self.sheet.elements[element].captions.push(Caption { prefix: String::new(), text });
        let first = self.chart.transitions.len();
        self.chart.transitions.extend(sources.into_iter().map(|from| Transition {
            span: mark.span,
            from,
            to: Vec::new(),
            priority: None,
            // The arms of a branch are listed from left to right.
            x: element as f64,
            condition: Condition { kind: ConditionKind::Expression(condition.clone()), is_negated: false },
        }));
        let last = Last::Transitions((first..self.chart.transitions.len()).collect());
        Some(End { last, wires: vec![Wire::from_element(element)] })
    }

    fn jump(&mut self, object: Object<'_>, properties: &Properties<'_>, end: End) -> Option<End> {
        let (target, mark) = self.name(object, properties)?;
        self.enter(&end.last, &target, mark)?;
        self.sheet.add_after(end.wires, Kind::JumpStep, &target.text, mark);
        Some(End { last: Last::Nothing, wires: Vec::new() })
    }

    fn branch(&mut self, object: Object<'_>, properties: &Properties<'_>, mut start: End) -> Option<End> {
        let mark = self.mark(object, None);
        let is_parallel = properties.flag(IS_PARALLEL).unwrap_or(!matches!(start.last, Last::Steps(_)));
        match (is_parallel, &start.last) {
            (true, Last::Steps(_)) => return self.broken(mark, "a parallel branch must follow a transition"),
            (false, Last::Transitions(_)) => {
                return self.broken(mark, "an alternative branch must follow a step");
            }
            _ => {}
        }
        let kind = if is_parallel { Kind::SimultaneousDivergence } else { Kind::SelectionDivergence };
        start.wires = vec![Wire::from_element(self.sheet.add_after(start.wires, kind, "", mark))];
        let mut joined = End { last: Last::Nothing, wires: Vec::new() };
        for arm in object.objects(self.reader, "ElementList")? {
            let before = self.sheet.elements.len();
            let arm = arm.expect(self.reader, "SFCSegment")?;
            let end = self.element(arm, start.clone())?;
            // An arm that is empty, or is excluded from the build, is no way through the branch.
            if self.sheet.elements.len() > before {
                joined.last = self.joined(joined.last, end.last, is_parallel, mark)?;
                joined.wires.extend(end.wires);
            }
        }
        if !joined.wires.is_empty() {
            let kind = if is_parallel { Kind::SimultaneousConvergence } else { Kind::SelectionConvergence };
            let mark = Mark::at(mark.span.part(1..mark.span.range().len()));
            joined.wires = vec![Wire::from_element(self.sheet.add_after(joined.wires, kind, "", mark))];
        }
        Some(joined)
    }

    /// What follows both `earlier` arms of the branch at `mark` and the `next` one.
    fn joined(&mut self, earlier: Last, next: Last, is_parallel: bool, mark: Mark) -> Option<Last> {
        match (earlier, next) {
            (Last::Nothing, last) | (last, Last::Nothing) => Some(last),
            (Last::Transitions(mut all), Last::Transitions(more)) => {
                all.extend(more);
                Some(Last::Transitions(all))
            }
            (Last::Steps(mut sets), Last::Steps(more)) => {
                let count = if is_parallel { sets.len() * more.len() } else { sets.len() + more.len() };
                if count > NESTING {
                    return self
                        .broken(mark, &format!("this branch ends in more ways than the limit of {NESTING}"));
                }
                match &more[..] {
                    _ if !is_parallel => sets.extend(more),
                    [steps] => sets.iter_mut().for_each(|set| set.extend_from_slice(steps)),
                    _ => {
                        let pairs = sets
                            .iter()
                            .flat_map(|set| more.iter().map(move |steps| [&set[..], steps].concat()));
                        sets = pairs.collect();
                    }
                }
                Some(Last::Steps(sets))
            }
            _ => self.broken(mark, "some arms of this branch end in a step, and others in a transition"),
        }
    }
}
