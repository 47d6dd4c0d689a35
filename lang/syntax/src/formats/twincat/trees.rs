//! Reads the trees of a network in LD or FBD from their objects in an archive.

use super::archive::{Object, document, unsupported, word};
use crate::ast::diagram::{Language, Modifier};
use crate::ast::{Edge, Statement};
use crate::codes;
use crate::formats::codesys::{callee_of_box, operator_named, result_pin, standard_input};
use crate::formats::networks::{Call, Flags, Input, Operand, Parallel, Target, Tree, Written};
use crate::formats::sheet::Mark;
use crate::formats::xml::{Xml, XmlReader};
use crate::text;

// The bits of `Flags`. A reset coil has both NEGATED and SET.
const NEGATED: i64 = 1;
const SET: i64 = 2;
const JUMP: i64 = 4;
const RETURN: i64 = 8;
const RISING: i64 = 16;
const FALLING: i64 = 32;

/// What the editor shows where the user has not written an operand yet.
pub(super) const PLACEHOLDER: &str = "???";

const OPERAND_MEMBERS: [&str; 9] =
    ["Operand", "Type", "Comment", "SymbolComment", "Address", "Flags", "LValue", "Boolean", "IsInstance"];
const BOX_MEMBERS: [&str; 14] = [
    "BoxType",
    "Instance",
    "OutputItems",
    "Flags",
    "InputFlags",
    "InputItems",
    "InputParam",
    "OutputParam",
    "CallType",
    "EN",
    "ENO",
    "STSnippet",
    "ContainsExtensibleInputs",
    "ProvidesSTSnippet",
];

/// Whether the value of a tree is taken by something.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Item,
    Input,
}

pub(super) struct TreeReader<'r, 'a> {
    pub reader: &'r mut XmlReader<'a>,
    pub language: Language,
    /// How messages name the network.
    pub place: &'r str,
}

/// The names or the types of a box's pins. `side` is `InputParam` or `OutputParam`.
fn parameters<'x>(call: Object<'x>, side: &str, list: &str) -> Vec<&'x str> {
    call.object(side).into_iter().flat_map(|side| side.items(list)).map(word).collect()
}

/// Whether the editor drew this operand as a contact or a coil, or knows it to be a BOOL.
fn is_bool(operand: Object<'_>) -> bool {
    match operand.word("Type") {
        "" => operand.word("Boolean") == "true",
        known => ["BOOL", "BIT"].iter().any(|name| known.eq_ignore_ascii_case(name)),
    }
}

impl TreeReader<'_, '_> {
    /// Reads one entry of a network's `NetworkItems`.
    pub fn item(&mut self, object: Object<'_>) -> Option<Tree> {
        self.tree(object, Role::Item)
    }

    fn tree(&mut self, object: Object<'_>, role: Role) -> Option<Tree> {
        match object.kind {
            "BoxTreeOperand" => {
                object.check_members(self.reader, &["Operand", "Flags"])?;
                self.operand(object, role)
            }
            "BoxTreeBox" => {
                object.check_members(self.reader, &BOX_MEMBERS)?;
                self.call(object, role)
            }
            "BoxTreeAssign" => {
                object.check_members(self.reader, &["OutputItems", "Flags", "RValue"])?;
                self.assign(object)
            }
            "BoxTreeParallel" => {
                object.check_members(self.reader, &["Input", "Trees", "Mode", "Flags"])?;
                self.bits(object.object("Flags"), 0)?;
                let modes = [("Sequential", false), ("BoxShortCircuit", true)];
                let is_short_circuit = object.choice(self.reader, "Mode", &modes)?;
                let input = self.optional(object, "Input")?.unwrap_or(Tree::Start);
                // Only a ladder has such branches. They stay rungs if the body is shown as FBD later.
                let branches = TreeReader { language: Language::Ld, reader: self.reader, ..*self }
                    .trees(object, "Trees")?;
                self.parallel(object, input, branches, is_short_circuit)
            }
            "BoxTreeDemux" => {
                object.check_members(self.reader, &["VarId", "Input", "Flags"])?;
                self.bits(object.object("Flags"), 0)?;
                Some(Tree::Shared {
                    mark: self.start_of(object),
                    number: object.number(self.reader, "VarId")?,
                    definition: self.optional(object, "Input")?.map(Box::new),
                })
            }
            "BoxTreeTerminator" => {
                object.check_members(self.reader, &["Flags"])?;
                self.bits(object.object("Flags"), 0).map(|_| Tree::Start)
            }
            _ => object.unknown(self.reader),
        }
    }

    /// The tree in the member `name`, if there is one. The outer option is `None` after an error.
    fn optional(&mut self, object: Object<'_>, name: &str) -> Option<Option<Tree>> {
        object.object(name).map_or(Some(None), |tree| self.tree(tree, Role::Input).map(Some))
    }

    fn trees(&mut self, object: Object<'_>, list: &str) -> Option<Vec<Tree>> {
        object.objects(self.reader, list)?.into_iter().map(|tree| self.tree(tree, Role::Input)).collect()
    }

    /// A mark at the start tag of an object, which holds none of the trees inside it.
    fn start_of(&self, object: Object<'_>) -> Mark {
        Mark { id: object.id(), ..Mark::at(self.reader.span(object.node)) }
    }

    /// The number in a `Flags` object. It is an error if it has other bits than the `allowed` ones.
    fn bits(&mut self, flags: Option<Object<'_>>, allowed: i64) -> Option<i64> {
        let Some(flags) = flags else { return Some(0) };
        flags.check_members(self.reader, &["Flags", "Fixed", "Extensible"])?;
        let bits = flags.number(self.reader, "Flags")?;
        if bits & !allowed != 0 || bits & (RISING | FALLING) == RISING | FALLING {
            return unsupported(self.reader, flags.node, &format!("the flags {bits} here"));
        }
        Some(bits)
    }

    /// The flags of a value that is read. Without a `Flags` object, they are those of a plain value at `owner`.
    fn flags(&mut self, flags: Option<Object<'_>>, owner: Xml<'_>) -> Option<Flags> {
        let bits = self.bits(flags, NEGATED | RISING | FALLING)?;
        let edge =
            [(RISING, Edge::Rising), (FALLING, Edge::Falling)].into_iter().find(|(bit, _)| bits & bit != 0);
        let nodes = [flags.map(|flags| flags.node), flags.and_then(|flags| flags.member("Flags"))];
        let marks = nodes.map(|node| Mark::at(self.reader.span(node.unwrap_or(owner))));
        Some(Flags { is_negated: bits & NEGATED != 0, edge: edge.map(|(_, edge)| edge), marks })
    }

    /// Parses the text of an `Operand` object.
    fn written(&mut self, operand: Object<'_>) -> Option<Written> {
        let node = operand.member("Operand").or_else(|| operand.missing(self.reader, "Operand"))?;
        if word(node) == PLACEHOLDER {
            let message = format!("this is still the editor's `{PLACEHOLDER}`, and needs a variable");
            return self.reader.refuse(codes::MISSING_XML_PART, node, message);
        }
        let value = self.reader.expression(&self.reader.quoted(node));
        Some(Written { mark: operand.mark(self.reader, node), text: word(node).into(), value })
    }

    fn operand(&mut self, tree: Object<'_>, role: Role) -> Option<Tree> {
        let operand = tree.required(self.reader, "Operand")?;
        operand.check_members(self.reader, &OPERAND_MEMBERS)?;
        let flags = self.flags(operand.object("Flags"), operand.node)?;
        // Some versions repeat the operand's flags on the tree.
        let outer = self.flags(tree.object("Flags"), operand.node)?;
        let flags = match [flags, outer].map(|flags| (flags.is_negated, flags.edge)) {
            [(false, None), _] => outer,
            [inner, outer] if outer == (false, None) || outer == inner => flags,
            _ => return unsupported(self.reader, tree.node, "an operand with two different sets of flags"),
        };
        match operand.word("Operand") {
            "" => return Some(Tree::Unwired),
            // An empty network is saved like this.
            PLACEHOLDER if role == Role::Item => return Some(Tree::Unwired),
            _ => {}
        }
        let is_contact = self.language == Language::Ld && is_bool(operand);
        Some(Tree::Operand(Operand { written: self.written(operand)?, flags, is_contact }))
    }

    fn assign(&mut self, object: Object<'_>) -> Option<Tree> {
        // An edge has no effect here. JUMP and RETURN repeat what the operand says.
        let leaves = self.bits(object.object("Flags"), JUMP | RETURN | RISING | FALLING)? & (JUMP | RETURN);
        let value = object.required(self.reader, "RValue")?;
        let value = self.tree(value, Role::Input)?;
        let operands: Vec<Object<'_>> = object.items("OutputItems").filter_map(Object::of).collect();
        let mut targets = Vec::new();
        for &operand in &operands {
            let is_coil = self.language == Language::Ld && is_bool(operand);
            let leaves = if operands.len() == 1 { leaves } else { 0 };
            targets.extend(self.target(operand, leaves)?.map(|target| match target {
                Target::Variable { written, modifier, .. } => Target::Variable { written, modifier, is_coil },
                other => other,
            }));
        }
        if operands.is_empty() && leaves == RETURN {
            targets.push(Target::Return(self.start_of(object)));
        }
        if targets.is_empty() {
            return self.reader.refuse(
                codes::MISSING_XML_PART,
                object.node,
                "this assignment has no variable",
            );
        }
        Some(Tree::Assign(Box::new(value), targets))
    }

    /// What an operand that is written stands for, unless it is empty. `inherited` has flags from its assignment.
    fn target(&mut self, operand: Object<'_>, inherited: i64) -> Option<Option<Target>> {
        operand.expect(self.reader, "Operand")?.check_members(self.reader, &OPERAND_MEMBERS)?;
        let bits = self.bits(operand.object("Flags"), NEGATED | SET | JUMP | RETURN | RISING | FALLING)?;
        let mark = operand.mark(self.reader, operand.member("Operand").unwrap_or(operand.node));
        let text = operand.word("Operand");
        let modifier = match (bits | inherited) & !(RISING | FALLING) {
            JUMP => return Some(Some(Target::Jump(mark, text.into()))),
            RETURN => return Some(Some(Target::Return(mark))),
            _ if text.is_empty() => return Some(None),
            0 => Modifier::Plain,
            NEGATED => Modifier::Negated,
            SET => Modifier::Set,
            reset if reset == NEGATED | SET => Modifier::Reset,
            other => {
                return unsupported(
                    self.reader,
                    operand.node,
                    &format!("a jump or return with the flags {other}"),
                );
            }
        };
        Some(Some(Target::Variable { written: self.written(operand)?, modifier, is_coil: false }))
    }

    fn parallel(
        &mut self,
        object: Object<'_>,
        input: Tree,
        branches: Vec<Tree>,
        is_short_circuit: bool,
    ) -> Option<Tree> {
        if branches.is_empty() {
            return self.reader.refuse(codes::MISSING_XML_PART, object.node, "this element has no branches");
        }
        let start = self.start_of(object);
        let [bypass, join] =
            [1, 2].map(|skipped| Mark::at(start.span.part(skipped..start.span.range().len())));
        Some(Tree::Parallel(Box::new(Parallel {
            marks: [start, bypass, join],
            input,
            branches,
            is_short_circuit,
        })))
    }

    /// Whether a box is how a ladder keeps contacts in series or in parallel. An AND or OR that the user placed has
    /// an output.
    fn is_wiring(&self, call: Object<'_>) -> bool {
        let is_plain = |flags: Object<'_>| flags.word("Flags") == "0";
        let operands = || call.items("InputItems").filter_map(|input| Object::of(input)?.object("Operand"));
        let has_output = call.items("OutputItems").next().is_some();
        self.language == Language::Ld
            && matches!(call.word("BoxType"), "AND" | "OR")
            && call.word("EN") != "true"
            && call.word("ENO") != "true"
            && call.object("Flags").is_none_or(is_plain)
            && call.items("InputFlags").filter_map(Object::of).all(is_plain)
            && call
                .items("OutputItems")
                .filter_map(Object::of)
                .all(|output| output.word("Operand").is_empty())
            && operands().all(|operand| {
                !operand.word("Operand").is_empty()
                    && (is_bool(operand) || (!has_output && operand.word("Type").is_empty()))
            })
            && (!has_output || operands().next().is_some())
    }

    fn call(&mut self, object: Object<'_>, role: Role) -> Option<Tree> {
        let mut values = self.trees(object, "InputItems")?;
        if self.is_wiring(object) && !values.is_empty() {
            for value in &mut values {
                if let Tree::Operand(operand) = value {
                    operand.is_contact = true;
                }
            }
            return match object.word("BoxType") {
                "AND" => Some(Tree::Series(self.start_of(object), values)),
                _ => self.parallel(object, Tree::Start, values, false),
            };
        }
        let title = object.member("BoxType").filter(|node| !matches!(word(*node), "" | PLACEHOLDER));
        let title = title
            .or_else(|| self.reader.refuse(codes::MISSING_XML_PART, object.node, "this box has no type"))?;
        let mut mark = object.mark(self.reader, title);
        let operand = object.object("Instance").filter(|operand| !operand.word("Operand").is_empty());
        if let Some(operand) = operand.filter(|operand| title.next_sibling_element() == Some(operand.node)) {
            mark.extent = mark.extent.to(self.reader.extent(operand.node));
        }
        let mut instance = operand.map_or(Some(None), |operand| self.written(operand).map(Some))?;
        let mut name = operator_named(word(title)).to_owned();
        let is_member = matches!(object.word("CallType"), "Method" | "Action");
        let owner = instance.take_if(|_| is_member);
        let callee = match instance {
            Some(_) => None,
            None => callee_of_box(self.reader, &self.reader.quoted(title), owner, &mut name),
        };
        let mut code = None;
        if let Some(snippet) = object.object("STSnippet") {
            mark = object.mark(self.reader, snippet.node);
            code = Some(self.snippet(snippet, mark)?);
        }
        let is_guarded = object.flag(self.reader, "EN")?;
        let has_eno = object.flag(self.reader, "ENO")?;
        if has_eno && !is_guarded && instance.is_some() {
            let message = "this block has an ENO but no EN, which TwinCAT does not compile";
            return self.reader.refuse(codes::WRONG_CONNECTION, title, message);
        }
        let takes_power = match parameters(object, "InputParam", "Types").first() {
            _ if values.is_empty() => false,
            _ if is_guarded => true,
            Some(known) if !known.is_empty() => known.eq_ignore_ascii_case("BOOL"),
            _ => instance.is_some() && !matches!(&values[0], Tree::Operand(operand) if !operand.is_contact),
        };
        let inputs = self.inputs(object, &name, values, is_guarded)?;
        let flags = self.flags(object.object("Flags"), title)?;
        let mut call = Call {
            mark,
            name,
            instance,
            callee,
            code,
            is_guarded,
            takes_power,
            inputs,
            outputs: Vec::new(),
            main_output: 0,
            flags,
        };
        self.outputs(object, &mut call, has_eno)?;
        if role == Role::Input && call.main_output >= call.outputs.len() {
            return self.reader.refuse(
                codes::WRONG_CONNECTION,
                title,
                "this box has no output that can be wired here",
            );
        }
        Some(Tree::Call(Box::new(call)))
    }

    /// Parses the ST of the EXECUTE box at `mark`.
    fn snippet(&mut self, snippet: Object<'_>, mark: Mark) -> Option<Vec<Statement>> {
        let name = format!("EXECUTE box #{}", mark.id.unwrap_or_default());
        let code = snippet.required(self.reader, "STSnippet")?;
        let text = document(self.reader, code, &format!("{}, {name}", self.place))?;
        self.reader.assembled_code(text, Some(name), text::statements_alone)
    }

    /// Gives each of the `values` of the box `name` its pin.
    fn inputs(
        &mut self,
        object: Object<'_>,
        name: &str,
        values: Vec<Tree>,
        is_guarded: bool,
    ) -> Option<Vec<Input>> {
        let mut names = parameters(object, "InputParam", "Names");
        if is_guarded && values.is_empty() {
            return object.missing(self.reader, "InputItems");
        }
        if is_guarded && !names.first().is_some_and(|first| first.eq_ignore_ascii_case("EN")) {
            names.insert(0, "EN");
        }
        let is_operator = !matches!(
            object.word("CallType"),
            "FunctionBlock" | "Function" | "Program" | "Method" | "Action"
        );
        let flags: Vec<Option<Object<'_>>> = object.items("InputFlags").map(Object::of).collect();
        let first = usize::from(is_guarded);
        let count = values.len() - first;
        let mut inputs = Vec::new();
        for (position, value) in values.into_iter().enumerate() {
            let name = match names.get(position).copied().unwrap_or_default() {
                "" if is_operator => standard_input(name, position - first, count),
                given => given.into(),
            };
            let flags = match flags.get(position).copied().flatten() {
                Some(flags) => Some(self.flags(Some(flags), flags.node)?),
                None => None,
            };
            inputs.push(Input { name, value, flags });
        }
        Some(inputs)
    }

    /// Adds the outputs to `call`. The file has an entry for each: an operand, or null where the tree goes on.
    fn outputs(&mut self, object: Object<'_>, call: &mut Call, has_eno: bool) -> Option<()> {
        let mut names = parameters(object, "OutputParam", "Names");
        if has_eno && !names.first().is_some_and(|first| first.eq_ignore_ascii_case("ENO")) {
            names.insert(0, "ENO");
        }
        let gives_value = call.instance.is_none()
            && call.code.is_none()
            && !matches!(object.word("CallType"), "FunctionBlock" | "Program" | "Action" | "Method");
        if gives_value && names.len() == usize::from(has_eno) {
            names.push("");
        }
        let own_name = call.name.rsplit('.').next().unwrap_or_default();
        let result =
            result_pin(names.iter().copied().chain(call.inputs.iter().map(|input| input.name.as_str())));
        for name in names {
            let is_result =
                call.instance.is_none() && (name.is_empty() || name.eq_ignore_ascii_case(own_name));
            call.outputs.push((if is_result { result } else { name }.into(), None));
        }
        let entries: Vec<Option<Object<'_>>> = object.items("OutputItems").map(Object::of).collect();
        call.main_output = entries.iter().position(Option::is_none).unwrap_or(0);
        for (position, operand) in entries.into_iter().enumerate() {
            let Some(operand) = operand else { continue };
            match call.outputs.get_mut(position) {
                Some((_, target)) => *target = self.target(operand, 0)?,
                None if matches!(operand.word("Operand"), "" | PLACEHOLDER) => {}
                None => {
                    let message = format!("the box has no output for `{}`", operand.word("Operand"));
                    return self.reader.refuse(codes::DANGLING_CONNECTION, operand.node, message);
                }
            }
        }
        Some(())
    }
}
