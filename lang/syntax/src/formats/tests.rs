use std::path::Path;

use scanrig_base::Sources;

use super::{dialect_of_file, implied_rules, is_source};
use crate::dialect::Dialect;

const TWINCAT: &str = "<?xml version='1.0'?><TcPlcObject></TcPlcObject>";
const PLCOPEN: &str = "<!-- <a> --><project><fileHeader productName='Beremiz'/></project>";

#[test]
fn a_file_is_opened_only_if_its_name_does_not_decide() {
    let by_name = |name: &str| is_source(Path::new(name), || Err("opened"));
    for name in ["a.st", "a.IL", "a.EXP", "a.plcproj", "a.TcPOU"] {
        assert_eq!(by_name(name), Ok(true), "{name}");
    }
    assert_eq!(by_name("a.txt"), Ok(false));
    assert_eq!(by_name("a.xml"), Err("opened"));
}

#[test]
fn xml_of_other_programs_is_no_source() {
    let extension = "<PyFile><variables><variable name='a'/>";
    for (name, start, expected) in [
        ("a.xml", PLCOPEN, true),
        ("pom.xml", "<project><groupId/>", false),
        ("plc.xml", "", true),
        ("a.xml", "", false),
        ("py_ext_0@py_ext/pyfile.xml", extension, true),
        ("other/pyfile.xml", extension, false),
    ] {
        assert_eq!(is_source(Path::new(name), || Ok::<_, ()>(start.into())), Ok(expected), "{name}");
    }
}

#[test]
fn each_format_implies_its_dialect() {
    for (name, text, expected) in [
        ("a.st", "PROGRAM P END_PROGRAM", None),
        ("a.st", "(* @NESTEDCOMMENTS := 'Yes' *)", Some(Dialect::Codesys)),
        ("a.st", PLCOPEN, Some(Dialect::OpenPlc)),
        ("a.xml", "<project><fileHeader productName='CODESYS'/></project>", Some(Dialect::Codesys)),
        ("a.xml", "<CFile/>", Some(Dialect::OpenPlc)),
        ("a.exp", "", Some(Dialect::Codesys)),
        ("a.plcproj", "<Project><ItemGroup/></Project>", Some(Dialect::Codesys)),
        ("a.TcPOU", TWINCAT, Some(Dialect::Codesys)),
    ] {
        assert_eq!(dialect_of_file(name, text), expected, "{name}: {text}");
    }
}

#[test]
fn addresses_count_bytes_in_twincat_files_but_not_in_users_of_a_twincat_library() {
    let mut sources = Sources::default();
    let text = sources.add("a.st", "");
    let twincat = sources.add("a.TcPOU", TWINCAT);
    assert_eq!(implied_rules(&sources, &[text], &[], None), Dialect::Standard.rules());
    assert_eq!(implied_rules(&sources, &[text], &[twincat], None), Dialect::Codesys.rules());
    let mut expected = Dialect::OpenPlc.rules();
    expected.byte_addresses = true;
    assert_eq!(implied_rules(&sources, &[text, twincat], &[], Some(Dialect::OpenPlc.into())), expected);
}
