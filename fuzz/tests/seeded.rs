//! Each target on its seeds, and on seeded damage to them.
#![allow(clippy::disallowed_methods, reason = "tests use real files and processes")]
#![allow(clippy::unwrap_used, reason = "a failed unwrap is a failed test")]

use scanrig_fuzz::TARGETS;

const ODD: [&str; 14] = [
    "é",
    "'",
    "\"",
    "(*",
    "#",
    "%",
    "-",
    "\n",
    "\u{1b}",
    "0 ",
    "9223372036854775807 ",
    "1e400 ",
    "\u{A0}",
    "[]",
];

fn damaged(seed: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut words: Vec<&[u8]> =
        seed.split_inclusive(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_').collect();
    for _ in 0..random.usize(1..4) {
        let (to, word) = (random.usize(..words.len()), words[random.usize(..words.len())]);
        match random.u8(..4) {
            0 => words[to] = b"",
            1 => words[to] = word,
            2 => words.insert(to, word),
            _ => words[to] = ODD[random.usize(..ODD.len())].as_bytes(),
        }
    }
    words.concat()
}

#[test]
fn seeds_are_accepted_and_damage_brings_nothing_down() {
    for target in &TARGETS {
        let (folder, mut refused) = (format!("{}/seeds/{}", env!("CARGO_MANIFEST_DIR"), target.name), 0);
        for entry in walkdir::WalkDir::new(folder).min_depth(1).sort_by_file_name() {
            let (path, mut random) = (entry.unwrap().into_path(), fastrand::Rng::with_seed(61131));
            let seed = std::fs::read(&path).unwrap();
            assert!(target.run(&seed), "{} is refused", path.display());
            for input in (0..60).map(|_| damaged(&seed, &mut random)) {
                let outcome = std::panic::catch_unwind(|| target.run(&input));
                refused +=
                    usize::from(!outcome.unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&input))));
            }
        }
        assert!(refused > 0, "{} has refused nothing", target.name);
    }
}
