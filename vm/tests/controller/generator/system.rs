//! One controller, or two with a link and a plant. Both have a type `Message`, but may lay it out differently.

use scanrig_lang::Dialect;

use super::project::{Controller, File};
use super::structures::{Kind, Structure};
use super::{Draft, Feature, Generator, Project, diagrams};

impl Generator {
    pub(super) fn project(mut self) -> Project {
        let mut project = Project::default();
        if self.one_in(4) {
            self.add_two_controllers(&mut project);
        } else {
            self.choose_dialect();
            let draft = self.draft(3);
            project.controllers.push(self.controller("A", draft));
        }
        Project { features: self.features, ..project }
    }

    fn choose_dialect(&mut self) {
        self.dialect = self.pick(&Dialect::ALL);
        self.features.extend(match self.dialect {
            Dialect::Standard => None,
            Dialect::OpenPlc => Some(Feature::OpenPlc),
            Dialect::Codesys => Some(Feature::Codesys),
        });
    }

    fn controller(&mut self, name: &'static str, mut draft: Draft) -> Controller {
        let drawn = std::mem::take(&mut draft.drawn);
        let mut files = vec![File { name: format!("{name}.st"), text: self.source(draft) }];
        if !drawn.is_empty() {
            files.push(File { name: format!("{name}.xml"), text: diagrams::file(&drawn) });
        }
        Controller { name, dialect: self.dialect, files }
    }

    fn add_two_controllers(&mut self, project: &mut Project) {
        let sent = self.integer_structures(["Payload", "Message"]);
        let mut received = sent.clone();
        let changed = &mut received[self.below(2)];
        let mut is_link_refused = false;
        match self.below(8) {
            0 => {
                changed.kind = if changed.kind == Kind::Union { Kind::Struct } else { Kind::Union };
                is_link_refused = true;
            }
            1..=4 => {
                changed.packing = if changed.packing == Some(1) { None } else { Some(1) };
                is_link_refused = sent.iter().any(|structure| structure.kind == Kind::Union);
                self.features.insert(Feature::LinkBetweenLayouts);
            }
            _ => {}
        }
        for (name, types) in [("A", &sent), ("B", &received)] {
            self.choose_dialect();
            let mut draft = self.draft(1);
            draft.declarations.extend(types.iter().map(Structure::declaration));
            draft.declarations +=
                "VAR_GLOBAL sent, received, copied : Message; count, echo, level : DINT; END_VAR\n";
            let mut filling = String::new();
            for leaf in types[1].leaves() {
                filling += &format!("sent{} := {};", leaf.path.replace('#', "1"), self.literal(leaf.ty));
            }
            draft.preparation += &format!("IF ticks = 1 THEN {filling} END_IF;");
            draft.steady.push(self.fill("count := «ticks|echo + 1|level - ticks|INT_0»;"));
            draft.busy.push("DINT_0 := DINT_0 + echo + level;".into());
            project.controllers.push(self.controller(name, draft));
        }
        let pair = |from: &str, to: &str| [from.to_string(), to.to_string()];
        project.delay_in_cycles = 1 + self.below(2) as i64;
        project.signals =
            vec![pair("A.count", "B.echo"), pair("B.count", "A.echo"), pair("A.sent", "B.received")];
        project.copies.push(pair("A.sent", "B.received"));
        project.may_be_refused = is_link_refused;
        self.features.insert(Feature::Link);
        if self.one_in(2) {
            self.features.insert(Feature::Plant);
            let mut body = self.fill(
                "B.level := «A.count|A.count + B.echo|A.top.ticks * 2»; A.top.INT_1 := «B.top.INT_0|A.top.INT_1»;
                Bus.cut := A.top.ticks «= 900|> 7000|< 0»;",
            );
            if sent == received || self.one_in(4) {
                body += "B.copied := A.sent;";
                project.copies.push(pair("A.sent", "B.copied"));
                project.may_be_refused |= sent != received;
            }
            project.plant = Some(format!("PROGRAM Machine {body} END_PROGRAM"));
        }
    }
}
