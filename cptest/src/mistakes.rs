//! Tells the mistakes of a test itself from the ways in which it does not fit a program.

use scanrig_lang::Code;

use crate::codes;

/// The errors that a test has whatever the program is.
pub(crate) const OWN_ERRORS: &[Code] = &[
    codes::ARGUMENTS_WRONG,
    codes::CANNOT_INCLUDE,
    codes::CASE_MALFORMED,
    codes::CSV_QUOTE_WRONG,
    codes::CSV_UNREADABLE,
    codes::DURATION_WRONG,
    codes::INSTRUCTION_MALFORMED,
    codes::INSTRUCTION_MISPLACED,
    codes::RECURSIVE_DEFINE,
    codes::ROW_WIDTH_WRONG,
    codes::SAID_TWICE_IN_TEST,
    codes::TABLE_HEADER_WRONG,
    codes::TEST_COMMENT_UNCLOSED,
    codes::TEST_NAME_WRONG,
    codes::TEST_TOO_LARGE,
    codes::UNKNOWN_DEFINE,
    codes::UNKNOWN_TEST_INSTRUCTION,
    codes::UNMATCHED_REPEAT,
    codes::WAIT_WITHOUT_LIMIT,
];
