//! Reads `project.json`: the tasks, the instances, the globals, the types, and the POUs of the earliest projects.

use scanrig_base::FileId;
use scanrig_base::name::NameMap;

use super::{declaration, pou};
use crate::ast::{self, Configuration, Name, ProgramInstance, Section, Task};
use crate::codes;
use crate::formats::json::{Json, JsonReader};

#[derive(Clone, Copy, PartialEq)]
enum ProjectKind {
    Program,
    Library,
}

#[derive(Clone, Copy, PartialEq)]
enum Triggering {
    Cyclic,
    Interrupt,
}

/// Reads a project, or the file of one POU.
pub(super) fn read(json: &mut JsonReader<'_>) -> Option<()> {
    let root = json.document(0, "")?;
    if root.get("meta").is_none() && root.get("type").is_some() {
        return pou::in_json(json, &root);
    }
    let kinds = [("plc-project", ProjectKind::Program), ("plc-library", ProjectKind::Library)];
    let kind = json.choice(&root, "meta.type", &kinds)?;
    let data = json.part(&root, "data")?;
    for entry in json.optional_list(data, "dataTypes") {
        let declared = declaration::data_type(json, entry);
        json.tree.types.extend(declared);
    }
    for entry in json.optional_list(data, "pous") {
        pou::in_json(json, entry);
    }
    if let [first, ..] = json.optional_list(data, "globalVariableLists") {
        let error = codes::UNSUPPORTED_CONSTRUCT
            .error(first.start(), "scanrig cannot read a global variable list from project.json");
        json.diagnostics.push(error.with_hint("move its variables to the globals of the resource"));
    }
    if kind == ProjectKind::Library && data.get("configuration").is_none() {
        return Some(());
    }
    let resource = json.part(data, "configuration.resource")?;
    for entry in json.optional_list(resource, "globalVariables") {
        let global = declaration::variable(json, entry, Section::Global);
        json.tree.globals.extend(global);
    }
    if kind == ProjectKind::Program {
        let configuration = configuration(json, resource);
        json.tree.configurations.push(configuration);
    }
    Some(())
}

/// The configuration has the names that the editor gives it in the code that it generates.
fn configuration(json: &mut JsonReader<'_>, resource: &Json<'_>) -> Configuration {
    let named = |text: &str| Name { text: text.into(), span: resource.start() };
    let mut configuration = Configuration::new(named("Config0"));
    configuration.resources.push(named("Res0"));
    configuration.globals = json.tree.globals.iter().map(|global| global.name.span).collect();
    let instances = json.list(resource, "instances");
    configuration.programs = instances.iter().filter_map(|entry| instance(json, entry)).collect();
    let tasks = json.list(resource, "tasks");
    configuration.tasks =
        tasks.iter().filter_map(|entry| task(json, entry, &configuration.programs)).collect();
    configuration
}

fn instance(json: &mut JsonReader<'_>, entry: &Json<'_>) -> Option<ProgramInstance> {
    let name = json.name(entry, "name")?;
    let task = json.name(entry, "task")?;
    Some(ProgramInstance { name, resource: 1, ..ProgramInstance::of(json.name(entry, "program")?, &task) })
}

/// Reads a task. An interrupt task is left out if none of the `instances` runs in it, and is otherwise refused.
fn task(json: &mut JsonReader<'_>, entry: &Json<'_>, instances: &[ProgramInstance]) -> Option<Task> {
    let name = json.name(entry, "name")?;
    let kinds = [("Cyclic", Triggering::Cyclic), ("Interrupt", Triggering::Interrupt)];
    if json.choice(entry, "triggering", &kinds)? == Triggering::Interrupt {
        instances.iter().filter_map(|instance| instance.task.as_ref()).find(|task| task.is(&name.text))?;
        let message = format!("the task `{name}` waits for an interrupt, but the project does not say which");
        return json.refuse(
            codes::UNSUPPORTED_CONSTRUCT.error(name.span, message).with_hint("make the task cyclic"),
        );
    }
    let mut properties = Vec::new();
    for key in ["interval", "priority"] {
        let text = json.text(entry, key)?;
        let value = json.expression(&text);
        properties.push((Name { text: key.to_ascii_uppercase(), span: value.span }, value));
    }
    Some(Task { name, resource: 1, properties, cost: None })
}

/// Drops the POUs and types of the JSON `file` that another file declares too. The editor leaves the old JSON behind when
/// it moves a project to a newer layout.
pub(super) fn drop_replaced(whole: &mut ast::File, file: FileId) {
    let mut replaced = NameMap::default();
    let names = whole.pous.iter().map(|pou| &pou.name).chain(whole.types.iter().map(|ty| &ty.name));
    for name in names.filter(|name| name.span.file() != file && !whole.bundled.contains(&name.span.file())) {
        replaced.entry(&name.text, || ());
    }
    let stays = |origin: FileId, name: &str| origin != file || !replaced.contains(name);
    whole.pous.retain(|pou| stays(pou.name.span.file(), &pou.name.text));
    whole.types.retain(|ty| stays(ty.name.span.file(), &ty.name.text));
    whole.embedded.retain(|code| stays(code.text.file, &code.pou));
    whole.diagrams.retain(|diagram| {
        diagram.elements.first().is_none_or(|first| stays(first.span.file(), &diagram.pou))
    });
}
