//! `why not` in the debugger: its syntax, and the elements of a ladder that it names.

use crate::Folder;
use crate::drawing::draw;

#[test]
fn it_names_the_open_contact() {
    let ladder = draw(
        "LD",
        "1 leftPowerRail
         2 contact guard <1
         3 contact left <2
         4 contact right <2 negated=true
         5 coil motor <3,4
         6 block TON instanceName=delay IN<1 >Q
         7 contact notice <6.Q
         8 coil lamp <7 storage=set",
    );
    let folder = Folder::drawn("guard left right motor lamp notice delay:TON", &ladder);
    let ask = |commands: &str| folder.pipe(["debug", "."], commands).exits(0).to_string();

    let answer = ask("cycle\nwhy not motor");
    assert!(answer.contains("guard is FALSE") && answer.contains("contact #2 `guard`"), "{answer}");
    assert!(!answer.contains("left") && !answer.contains("right"), "{answer}");

    let answer = ask("SET guard right\ncycle\nwhy NOT(motor)");
    assert!(answer.contains("contact #3 `left`") && answer.contains("or right is TRUE"), "{answer}");

    // The power comes from the timer, so the closed contact after the timer is not to blame.
    let answer = ask("SET notice\nASSIGN delay.PT T#1s\ncycle\nwhy not lamp\nwhy notice");
    assert!(answer.contains("does not set it") && answer.contains("delay has run 0ms of 1s"), "{answer}");
    assert!(!answer.contains("contact #7") && answer.contains("notice changed"), "{answer}");
}
