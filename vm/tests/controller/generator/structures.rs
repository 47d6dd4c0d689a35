//! Structures and unions: packed or not, nested, in arrays, copied, and passed to functions.

use super::{Draft, Feature, Generator};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Struct,
    Union,
}

/// A single value inside a structure.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Leaf {
    /// Such as `.m1[#].m0`, where `#` stands for an index from 0 to 1.
    pub path: String,
    pub ty: &'static str,
}

#[derive(Clone, PartialEq, Eq)]
struct Member {
    declaration: String,
    leaves: Vec<Leaf>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Structure {
    name: &'static str,
    pub kind: Kind,
    pub packing: Option<u8>,
    members: Vec<Member>,
}

impl Structure {
    pub fn declaration(&self) -> String {
        let pragma =
            self.packing.map(|bytes| format!("{{attribute 'pack_mode' := '{bytes}'}}")).unwrap_or_default();
        let keyword = if self.kind == Kind::Union { "UNION" } else { "STRUCT" };
        let members: String = self.members.iter().map(|member| member.declaration.as_str()).collect();
        format!("{pragma}\nTYPE {} : {keyword} {members}END_{keyword} END_TYPE\n", self.name)
    }

    pub fn leaves(&self) -> Vec<Leaf> {
        self.members.iter().flat_map(|member| member.leaves.clone()).collect()
    }
}

impl Generator {
    /// A structure of integers, BOOLs and BITs, and a second that holds it. Any bytes are a defined value of these.
    pub(super) fn integer_structures(&mut self, [inner, outer]: [&'static str; 2]) -> [Structure; 2] {
        let inner = self.structure(inner, None);
        let outer = self.structure(outer, Some(&inner));
        [inner, outer]
    }

    fn structure(&mut self, name: &'static str, inner: Option<&Structure>) -> Structure {
        let kind = if self.one_in(4) { Kind::Union } else { Kind::Struct };
        let packing = self.pick(&[None, None, Some(1), Some(2), Some(4)]);
        self.features.insert(if kind == Kind::Union { Feature::Unions } else { Feature::Structures });
        self.features.extend(packing.map(|_| Feature::Packing));
        let count = 2 + self.below(3);
        let nested = self.below(count);
        let member = |number| match inner.filter(|_| number == nested) {
            Some(inner) => self.member(number, inner.name, inner.leaves()),
            None if self.one_in(5) => {
                let leaves = vec![Leaf { path: format!(".m{number}"), ty: "BOOL" }];
                Member { declaration: format!("m{number} : BIT; "), leaves }
            }
            None => {
                let ty = if self.one_in(5) { "BOOL" } else { self.integer_type() };
                self.member(number, ty, vec![Leaf { path: String::new(), ty }])
            }
        };
        Structure { name, kind, packing, members: (0..count).map(member).collect() }
    }

    /// A member of the type `ty`, which has `leaves`; or an array of that type.
    fn member(&mut self, number: usize, ty: &str, mut leaves: Vec<Leaf>) -> Member {
        let (array, index) = if self.one_in(3) { ("ARRAY[0..1] OF ", "[#]") } else { ("", "") };
        for leaf in &mut leaves {
            leaf.path = format!(".m{number}{index}{}", leaf.path);
        }
        Member { declaration: format!("m{number} : {array}{ty}; "), leaves }
    }

    fn leaf_of(&mut self, owner: &str, leaves: &[Leaf]) -> Leaf {
        let Leaf { path, ty } = &leaves[self.below(leaves.len())];
        Leaf { path: self.fill(&format!("{owner}{}", path.replace('#', "«0|1|i1 AND 1»"))), ty }
    }

    pub(super) fn add_structures(&mut self, draft: &mut Draft) {
        const OWNERS: &str = "«this1|that1|pair[0]|pair[i2 AND 1]»";
        let [inner, mut outer] = self.integer_structures(["Inner", "Outer"]);
        if outer.kind == Kind::Struct {
            let ty = self.pick(&["BOOL", "REAL", "LREAL", "TIME", "STRING", "WSTRING"]);
            let full = if ty.ends_with("STRING") { format!("{ty}[4]") } else { ty.into() };
            let member = self.member(9, &full, vec![Leaf { path: String::new(), ty }]);
            outer.members.insert(self.below(2), member);
        }
        let leaves = outer.leaves();
        let integers: Vec<Leaf> =
            leaves.iter().filter(|leaf| !leaf.path.starts_with(".m9")).cloned().collect();
        let [changed, written, read] = ["Changed", "own", "own"].map(|owner| self.leaf_of(owner, &integers));
        draft.declarations += &(inner.declaration() + &outer.declaration());
        draft.declarations += &format!(
            "FUNCTION Changed : Outer VAR_INPUT given : Outer; i1 : INT; END_VAR Changed := given; {} := {}; END_FUNCTION
            FUNCTION Exchange : BOOL VAR_IN_OUT x, y : Outer; END_VAR VAR own : Outer; END_VAR own := x; x := y; y := own; END_FUNCTION
            FUNCTION Through : LINT VAR_INPUT n : DINT; END_VAR VAR own : Outer; i1 : INT; END_VAR
            {} := DINT_TO_{}(n); {} := {}; Through := {}_TO_LINT({}); END_FUNCTION\n",
            changed.path,
            self.literal(changed.ty),
            read.path,
            read.ty,
            written.path,
            self.literal(written.ty),
            read.ty,
            read.path
        );
        draft.variables += "this1, that1 : Outer; pair : ARRAY[0..1] OF Outer; passed : DINT;\n";
        for _ in 0..3 {
            let [target, source] = [0; 2].map(|_| self.leaf_of(OWNERS, &leaves));
            draft.busy.push(format!("{} := {};", target.path, self.value(target.ty, 1)));
            draft.busy.push(format!("{}_1 := {};", source.ty, source.path));
        }
        let copies = [
            format!("{OWNERS} := {OWNERS};"),
            format!("{OWNERS} := Changed({OWNERS}, i3);"),
            format!("{OWNERS} := SEL(BOOL_0, {OWNERS}, {OWNERS});"),
            format!("Exchange({OWNERS}, {OWNERS});"),
            "IF passed = 0 AND Through(ticks) > «~9»000 THEN passed := ticks; END_IF;".into(),
        ];
        let copies = copies.each_ref().map(String::as_str);
        draft.busy.extend(self.some_of(&copies, 3));
        if self.one_in(2) {
            let counter = self.leaf_of(OWNERS, &integers);
            draft.steady.push(format!("{} := DINT_TO_{}(ticks);", counter.path, counter.ty));
            draft.steady.extend(self.some_of(&copies, 2));
        }
    }
}
