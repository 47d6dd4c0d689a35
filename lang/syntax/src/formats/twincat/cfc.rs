//! Reads a `<CFC>`. TwinCAT keeps one list of elements and connections. A connection names the pins at its ends by
//! their numbers.

use std::collections::HashMap;

use super::archive::{Object, object_property, unsupported, word};
use super::trees::PLACEHOLDER;
use crate::ast::Body;
use crate::ast::diagram::plan::Plan;
use crate::ast::diagram::stated::{Editor, Stated, Structure};
use crate::ast::diagram::{Kind, Language, Modifier, Pin, Point, Wire};
use crate::codes;
use crate::formats::cfc::{acts, by_data_flow, number};
use crate::formats::codesys::{callee_of_box, operator_named, result_pin, standard_input};
use crate::formats::drawn::join_connectors;
use crate::formats::networks::Written;
use crate::formats::sheet::{Mark, Sheet, named_pin};
use crate::formats::xml::{Xml, XmlReader};

/// The members that only say where and how the editor shows something.
const LAYOUT: [&str; 4] = ["Bounds", "ElementGroupId", "PageArea", "OwningPageId"];
const ROOT_MEMBERS: [&str; 8] = [
    "Items",
    "ParameterInitializationMethodGenerator",
    "RoutingPathTable",
    "AutoSizeCanvas",
    "CanvasWidth",
    "CanvasHeight",
    "EditorConfiguration",
    "AreElementsSpaceOptimized",
];
const BOX_MEMBERS: [&str; 9] = [
    "Inputs",
    "Outputs",
    "Texts",
    "Parameters",
    "PreparedParameters",
    "EnEno",
    "KindOfCall",
    "ContainsExtensibleInputs",
    "IsFeedbackStart",
];
const PIN_MEMBERS: [&str; 6] =
    ["IsExtensiblePin", "Access", "Negated", "SetReset", "SetResetRef", "PretendsToBeConnected"];

/// An element's position in the diagram, and a pin's position among its inputs or outputs.
type Port = (usize, usize);

struct CfcReader<'r, 'a> {
    reader: &'r mut XmlReader<'a>,
    sheet: Sheet,
    stated: Stated,
    /// The input pins and the output pins, by their numbers in the file.
    inputs: HashMap<i64, Port>,
    outputs: HashMap<i64, Port>,
    feedback_starts: Vec<usize>,
}

pub(super) fn read(reader: &mut XmlReader<'_>, code: Xml<'_>) -> Option<Body> {
    let root = Object::root(reader, code, "CFCImplementationObject")?;
    root.check_members(reader, &ROOT_MEMBERS)?;
    let owner = code.parent().and_then(|wrapper| wrapper.parent());
    // Older editors have no such property, and no automatic order.
    let is_explicit = match owner.and_then(|owner| object_property(owner, "CFCProperty")) {
        Some(property) => property.flag(reader, "UseExplicitExecutionOrder")?,
        None => true,
    };
    let items = root.objects(reader, "Items")?;
    let (connections, items): (Vec<_>, Vec<_>) =
        items.into_iter().partition(|item| item.kind == "CFCConnection");
    let mut reading = CfcReader {
        sheet: Sheet::new(&reader.owner()),
        reader,
        stated: Stated::new(Editor::Cfc),
        inputs: HashMap::new(),
        outputs: HashMap::new(),
        feedback_starts: Vec::new(),
    };
    for item in items {
        let first = reading.sheet.elements.len();
        reading.element(item)?;
        let position = position(item);
        for element in &mut reading.sheet.elements[first..] {
            element.position = position;
        }
    }
    for connection in connections {
        reading.connect(connection)?;
    }
    reading.check_placeholders()?;
    let CfcReader { reader, mut sheet, stated, feedback_starts, .. } = reading;
    let elements = &mut sheet.elements;
    join_connectors(elements, reader.diagnostics);
    let order = if is_explicit {
        (0..elements.len()).filter(|&index| acts(&elements[index])).collect()
    } else {
        by_data_flow(elements, &feedback_starts)
    };
    number(elements, &order);
    Some(Body::Diagram(Plan::pending_as_stated(reader.add_diagram(sheet, Language::Fbd), stated)))
}

/// The top left corner of an element. Its `Bounds` are like `3, 2, 0, 0`.
fn position(element: Object<'_>) -> Point {
    let mut numbers =
        element.word("Bounds").split(',').map(|number| number.trim().parse::<i32>().unwrap_or(0));
    Point { x: numbers.next().unwrap_or(0).into(), y: numbers.next().unwrap_or(0).into() }
}

impl CfcReader<'_, '_> {
    fn check(&mut self, object: Object<'_>, known: &[&str]) -> Option<()> {
        object.check_members(self.reader, &[&LAYOUT, known].concat())
    }

    fn element(&mut self, object: Object<'_>) -> Option<()> {
        let kind = match object.kind {
            "CFCBoxElement" => return self.block(object),
            "CFCComposerElement" => return self.structure(object, Structure::Composer),
            "CFCSelectorElement" => return self.structure(object, Structure::Selector),
            "CFCPage" => return Some(()),
            "CFCInputElement" => Kind::InVariable,
            "CFCOutputElement" => Kind::OutVariable,
            "CFCJumpElement" => Kind::Jump,
            "CFCLabelElement" => Kind::Label,
            "CFCReturnElement" => Kind::Return,
            "CFCCommentElement" => Kind::Comment,
            mark if mark.contains("ConnectionMark") && object.object("Input").is_some() => Kind::Connector,
            mark if mark.contains("ConnectionMark") => Kind::Continuation,
            _ => return object.unknown(self.reader),
        };
        self.check(object, &["Input", "Output", "Text"])?;
        let node =
            object.object("Text").and_then(|text| text.member("Text")).filter(|_| kind != Kind::Return);
        let text = node.map_or("", word);
        let mark = node.map_or(Mark { id: object.id(), ..Mark::at(self.reader.span(object.node)) }, |node| {
            object.mark(self.reader, node)
        });
        let input = match object.object("Input") {
            Some(pin) => Some(self.written_pin(pin, kind)?),
            None => None,
        };
        let index = self.sheet.add(kind, text, mark);
        self.sheet.elements[index].inputs.extend(input);
        if let Some(pin) = object.object("Output") {
            self.add_output(index, pin, "")?;
        }
        if let Some(node) = node.filter(|_| matches!(kind, Kind::InVariable | Kind::OutVariable))
            && !matches!(text, "" | PLACEHOLDER)
        {
            self.sheet.elements[index].operand = Some(self.reader.expression(&self.reader.quoted(node)));
        }
        Some(())
    }

    /// Whether a pin is negated, and whether it sets or resets.
    fn modifiers(&mut self, pin: Object<'_>) -> Option<(bool, Option<Modifier>)> {
        self.check(pin, &PIN_MEMBERS)?;
        pin.choice(self.reader, "Access", &[("None", ())])?;
        let latches = [("None", None), ("Set", Some(Modifier::Set)), ("Reset", Some(Modifier::Reset))];
        let latch = pin.choice(self.reader, "SetReset", &latches)?;
        let latch = pin.choice(self.reader, "SetResetRef", &latches)?.or(latch);
        Some((pin.flag(self.reader, "Negated")?, latch))
    }

    /// The modifier of a pin that cannot set or reset.
    fn plain_modifier(&mut self, pin: Object<'_>) -> Option<Modifier> {
        match self.modifiers(pin)? {
            (_, Some(_)) => unsupported(self.reader, pin.node, "a pin that sets or resets here"),
            (true, None) => Some(Modifier::Negated),
            (false, None) => Some(Modifier::Plain),
        }
    }

    /// The input of the element of this `kind` that is added next, which is no box.
    fn written_pin(&mut self, pin: Object<'_>, kind: Kind) -> Option<Pin> {
        let index = self.sheet.elements.len();
        self.inputs.insert(pin.number(self.reader, "Id")?, (index, 0));
        let modifier = match self.modifiers(pin)? {
            // A pin has only one modifier, so a NOT box takes the connection.
            (true, Some(latch)) if kind == Kind::OutVariable => {
                self.sheet.add(Kind::Block, "NOT", Mark::at(self.reader.span(pin.node)));
                self.sheet.elements[index].inputs.push(named_pin("IN"));
                self.sheet.elements[index].outputs.push(named_pin("OUT"));
                return Some(Pin {
                    modifier: latch,
                    wires: vec![Wire::from_element(index)],
                    ..Pin::default()
                });
            }
            (false, Some(latch)) if kind == Kind::OutVariable => latch,
            (true, _) if kind == Kind::Connector => {
                return unsupported(self.reader, pin.node, "a negated connection mark");
            }
            _ => self.plain_modifier(pin)?,
        };
        Some(Pin { modifier, ..Pin::default() })
    }

    fn add_input(&mut self, index: usize, pin: Object<'_>, name: &str) -> Option<()> {
        let modifier = self.plain_modifier(pin)?;
        let inputs = &mut self.sheet.elements[index].inputs;
        self.inputs.insert(pin.number(self.reader, "Id")?, (index, inputs.len()));
        inputs.push(Pin { modifier, ..named_pin(name) });
        Some(())
    }

    fn add_output(&mut self, index: usize, pin: Object<'_>, name: &str) -> Option<()> {
        let modifier = self.plain_modifier(pin)?;
        let element = &mut self.sheet.elements[index];
        if modifier != Modifier::Plain && element.kind == Kind::Continuation {
            return unsupported(self.reader, pin.node, "a negated connection mark");
        }
        self.outputs.insert(pin.number(self.reader, "Id")?, (index, element.outputs.len()));
        element.outputs.push(Pin { modifier, ..named_pin(name) });
        Some(())
    }

    /// The values in the `Texts` of an element, of which it must have one of these `counts`.
    fn texts<'x>(
        &mut self,
        object: Object<'x>,
        counts: std::ops::RangeInclusive<usize>,
    ) -> Option<Vec<Xml<'x>>> {
        let texts = object.objects(self.reader, "Texts")?;
        if !counts.contains(&texts.len()) {
            let message =
                format!("this element has {} texts, but its pins need {}", texts.len(), counts.end());
            return self.reader.refuse(codes::MISSING_XML_PART, object.node, message);
        }
        // A text that is null reads as an empty one, because the object itself holds no text.
        Some(texts.into_iter().map(|text| text.member("Text").unwrap_or(text.node)).collect())
    }

    /// Reads a box. Its texts are the names of its inputs and outputs, its type, and its instance.
    fn block(&mut self, object: Object<'_>) -> Option<()> {
        self.check(object, &BOX_MEMBERS)?;
        let inputs = object.objects(self.reader, "Inputs")?;
        let outputs = object.objects(self.reader, "Outputs")?;
        let pins = inputs.len() + outputs.len();
        let texts = self.texts(object, pins + 1..=pins + 2)?;
        let title = texts[pins];
        if matches!(word(title), "" | PLACEHOLDER) {
            return self.reader.refuse(codes::MISSING_XML_PART, title, "this box has no type");
        }
        let mut mark = object.mark(self.reader, title);
        let mut instance = None;
        if let Some(&node) = texts.get(pins + 1).filter(|node| !word(**node).is_empty()) {
            if word(node) == PLACEHOLDER {
                return self.reader.refuse(codes::MISSING_XML_PART, node, "this box has no instance yet");
            }
            mark.extent = mark.extent.to(self.reader.extent(node));
            let value = self.reader.expression(&self.reader.quoted(node));
            instance = Some(Written { mark, text: word(node).into(), value });
        }
        let kind = object.word("KindOfCall");
        let mut name = operator_named(word(title)).to_owned();
        let owner = instance.take_if(|_| kind.ends_with("Method") || kind.ends_with("Action"));
        let operand = match &instance {
            Some(instance) => Some(instance.value.clone()),
            None => callee_of_box(self.reader, &self.reader.quoted(title), owner, &mut name),
        };
        let index = self.sheet.add(Kind::Block, &name, mark);
        self.sheet.elements[index].operand = operand;
        self.sheet.elements[index].instance = instance.as_ref().map(|instance| instance.text.clone());
        self.feedback_starts.extend(object.flag(self.reader, "IsFeedbackStart")?.then_some(index));

        let mut names: Vec<&str> = texts[..pins].iter().map(|&text| word(text)).collect();
        let is_guarded = object.flag(self.reader, "EnEno")?;
        if is_guarded {
            let fits = |position: usize, name: &str| names[position].is_empty() || names[position] == name;
            if inputs.is_empty() || outputs.is_empty() || !fits(0, "EN") || !fits(inputs.len(), "ENO") {
                return unsupported(self.reader, title, "a box whose EN and ENO are not its first pins");
            }
            (names[0], names[inputs.len()]) = ("EN", "ENO");
            self.stated.guarded.insert(index);
        }
        let first = usize::from(is_guarded);
        for (position, &pin) in inputs.iter().enumerate() {
            match names[position] {
                "" if matches!(kind, "Operator" | "") => self.add_input(
                    index,
                    pin,
                    &standard_input(&name, position - first, inputs.len() - first),
                )?,
                given => self.add_input(index, pin, given)?,
            }
        }
        let own_name = name.rsplit('.').next().unwrap_or_default();
        let result = result_pin(names.iter().copied());
        for (&pin, &given) in outputs.iter().zip(&names[inputs.len()..]) {
            let is_result = instance.is_none() && (given.is_empty() || given.eq_ignore_ascii_case(own_name));
            self.add_output(index, pin, if is_result { result } else { given })?;
        }
        for (&pin, given) in inputs.iter().zip(names).filter(|(pin, _)| pin.kind == "CFCInOutPin") {
            self.add_output(index, pin, given)?;
        }
        self.parameters(object, index)
    }

    /// Adds an input to the box `index` for each constant input that was given a value in its dialog.
    fn parameters(&mut self, object: Object<'_>, index: usize) -> Option<()> {
        for parameter in object.objects(self.reader, "Parameters")? {
            // A value from the PLC is what the editor last saw there, and is no part of the program.
            let is_given = |node: &Xml<'_>| !word(*node).is_empty() && parameter.word("Origin") != "PLC";
            let Some(node) = parameter.member("Value").filter(is_given) else { continue };
            let variable = self.sheet.add(Kind::InVariable, word(node), parameter.mark(self.reader, node));
            self.sheet.elements[variable].operand = Some(self.reader.expression(&self.reader.quoted(node)));
            self.sheet.elements[variable].outputs.push(Pin::default());
            let wires = vec![Wire::from_element(variable)];
            self.sheet.elements[index].inputs.push(Pin { wires, ..named_pin(parameter.word("Identifier")) });
        }
        Some(())
    }

    /// Reads a composer or a selector. Its texts name its inputs and then its outputs, and the name of its one pin
    /// for the whole structure is that structure's type.
    fn structure(&mut self, object: Object<'_>, role: Structure) -> Option<()> {
        self.check(object, &["Input", "Inputs", "Output", "Outputs", "Texts"])?;
        let (inputs, outputs) = match role {
            Structure::Composer => {
                (object.objects(self.reader, "Inputs")?, vec![object.required(self.reader, "Output")?])
            }
            Structure::Selector => {
                (vec![object.required(self.reader, "Input")?], object.objects(self.reader, "Outputs")?)
            }
        };
        let pins = inputs.len() + outputs.len();
        let texts = self.texts(object, pins..=pins)?;
        let whole = if role == Structure::Composer { pins - 1 } else { 0 };
        let index = self.sheet.add(Kind::Block, word(texts[whole]), object.mark(self.reader, texts[whole]));
        self.stated.structures.insert(index, role);
        for (position, &pin) in inputs.iter().chain(&outputs).enumerate() {
            let name = if position == whole { "" } else { word(texts[position]) };
            if position < inputs.len() {
                self.add_input(index, pin, name)
            } else {
                self.add_output(index, pin, name)
            }?;
        }
        Some(())
    }

    fn connect(&mut self, connection: Object<'_>) -> Option<()> {
        self.check(connection, &["SourcePinId", "DestPinId"])?;
        let source = connection.number(self.reader, "SourcePinId")?;
        // The editor leaves the connections to deleted pins in the file. They lead nowhere, so they do nothing.
        let Some(&(target, input)) = self.inputs.get(&connection.number(self.reader, "DestPinId")?) else {
            return Some(());
        };
        let element = &mut self.sheet.elements[target];
        let error = match self.outputs.get(&source) {
            Some(&(source, pin)) if element.inputs[input].wires.is_empty() => {
                element.inputs[input].wires.push(Wire { pin, ..Wire::from_element(source) });
                return Some(());
            }
            Some(_) => {
                codes::WRONG_CONNECTION.error(element.span, "two connections lead to one pin of this element")
            }
            None => codes::DANGLING_CONNECTION
                .error(
                    element.span,
                    format!("a connection to this element is dangling: no output has the number {source}"),
                )
                .with_hint("draw the connection again, or delete it"),
        };
        self.reader.diagnostics.push(error);
        None
    }

    /// Refuses an input or output that is connected, but has no variable yet.
    fn check_placeholders(&mut self) -> Option<()> {
        let elements = &self.sheet.elements;
        let wired = elements
            .iter()
            .flat_map(|element| element.upstream().flat_map(move |source| [element, &elements[source]]));
        let mut variables =
            wired.filter(|element| matches!(element.kind, Kind::InVariable | Kind::OutVariable));
        let Some(empty) = variables.find(|element| element.operand.is_none()) else { return Some(()) };
        self.reader.diagnostics.push(
            codes::MISSING_XML_PART.error(empty.span, "this element is connected, so it needs a variable"),
        );
        None
    }
}
