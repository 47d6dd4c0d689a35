//! The codes of the diagnostics that checking a program can give.
//!
//! Compare [`Diagnostic::code`](crate::Diagnostic::code) with these constants to tell one kind of problem from another.
//! The Markdown files beside this one explain each code, and `scanrig explain` prints those pages.

crate::codes! {
    chapters: [
        "names.md",
        "types.md",
        "variables.md",
        "statements.md",
        "dialects.md",
        "pointers.md",
        "objects.md",
        "counting.md",
        "extensions.md",
        "diagrams.md",
        "logic.md",
        "restrictions.md",
        "controllers.md",
        "solutions.md",
        "limits.md",
    ];

    // names.md
    UNKNOWN_VARIABLE = "unknown-variable";
    UNKNOWN_TYPE = "unknown-type";
    UNKNOWN_FUNCTION = "unknown-function";
    UNKNOWN_MEMBER = "unknown-member";
    AMBIGUOUS_NAME = "ambiguous-name";
    DECLARED_TWICE = "declared-twice";
    GIVEN_TWICE = "given-twice";
    CALLS_WRONG = "calls-wrong";
    CIRCULAR_DEFINITION = "circular-definition";
    MISSING_GLOBAL = "missing-global";
    UNKNOWN_LABEL = "unknown-label";
    NOT_A_VARIABLE = "not-a-variable";
    VARIABLE_OUT_OF_REACH = "variable-out-of-reach";
    READ_ONLY_VARIABLE = "read-only-variable";
    BROKEN_DECLARATION = "broken-declaration";
    UNKNOWN_NAMESPACE = "unknown-namespace";
    INTERNAL_TO_NAMESPACE = "internal-to-namespace";

    // types.md
    TYPE_MISMATCH = "type-mismatch";
    WRONG_OPERAND_TYPE = "wrong-operand-type";
    VALUE_OUT_OF_RANGE = "value-out-of-range";
    UNREADABLE_VALUE = "unreadable-value";
    NOT_A_CONSTANT = "not-a-constant";
    WRONG_INITIAL_VALUE = "wrong-initial-value";
    EMPTY_RANGE = "empty-range";
    WRONG_ARRAY_INDEX = "wrong-array-index";
    WRONG_BIT_ACCESS = "wrong-bit-access";
    ARRAY_WITHOUT_BOUNDS = "array-without-bounds";
    LOSSY_CONVERSION = "lossy-conversion";
    CONSTANT_DOES_NOT_FIT = "constant-does-not-fit";
    STRING_CUT_SHORT = "string-cut-short";
    MIXED_STRING_ENCODINGS = "mixed-string-encodings";
    MIXED_ENUMERATIONS = "mixed-enumerations";
    TIME_WRAPS_AROUND = "time-wraps-around";
    DIVISION_BY_ZERO = "division-by-zero";

    // variables.md
    MISPLACED_DECLARATION = "misplaced-declaration";
    EDGE_NOT_POSSIBLE = "edge-not-possible";
    WRONG_ADDRESS = "wrong-address";
    TEMPORARY_INSTANCE = "temporary-instance";
    SHARED_BOOL_ADDRESS = "shared-bool-address";
    INEFFECTIVE_RETAIN = "ineffective-retain";
    CONFLICTING_QUALIFIERS = "conflicting-qualifiers";
    USELESS_CONSTANT = "useless-constant";
    EXTERNAL_NOT_CONSTANT = "external-not-constant";
    UNBOUND_ADDRESS = "unbound-address";
    ADDRESS_SHARED_BY_CALLS = "address-shared-by-calls";
    ADDRESS_SIZE_MISMATCH = "address-size-mismatch";
    INPUT_WRITTEN_INSIDE = "input-written-inside";
    LOCAL_USED_OUTSIDE = "local-used-outside";

    // statements.md
    WRONG_ARGUMENT_COUNT = "wrong-argument-count";
    UNKNOWN_PARAMETER = "unknown-parameter";
    NOT_CALLABLE = "not-callable";
    CALL_WITHOUT_RESULT = "call-without-result";
    RECURSIVE_CALL = "recursive-call";
    STATEMENT_WITHOUT_EFFECT = "statement-without-effect";
    EXIT_OUTSIDE_LOOP = "exit-outside-loop";
    DUPLICATE_CASE_LABEL = "duplicate-case-label";
    WRONG_INSTRUCTION_OPERAND = "wrong-instruction-operand";
    UNBALANCED_INSTRUCTION_PARENTHESES = "unbalanced-instruction-parentheses";
    NO_CURRENT_RESULT = "no-current-result";
    MISPLACED_JUMP = "misplaced-jump";
    MIXED_ARGUMENT_STYLES = "mixed-argument-styles";
    POSITIONAL_ENABLE = "positional-enable";
    OMITTED_INPUT = "omitted-input";
    UNUSED_RESULT = "unused-result";
    RESULT_NEVER_SET = "result-never-set";
    LOOP_COUNTER_WRITTEN = "loop-counter-written";
    ZERO_LOOP_STEP = "zero-loop-step";

    // dialects.md
    LOOP_COUNTER_WRAPS = "loop-counter-wraps";

    // pointers.md
    NOT_A_POINTER = "not-a-pointer";
    TYPE_NAME_EXPECTED = "type-name-expected";
    ADDRESS_OF_VALUE = "address-of-value";
    ADDRESS_OUTLIVES_VARIABLE = "address-outlives-variable";
    REFERENCE_TO_TEMPORARY = "reference-to-temporary";
    REFERENCE_TO_CONSTANT = "reference-to-constant";
    ADDRESS_OF_BIT = "address-of-bit";
    NULL_AS_NUMBER = "null-as-number";
    REFERENCE_AS_NUMBER = "reference-as-number";
    POINTER_TYPE_MISMATCH = "pointer-type-mismatch";
    NESTED_REFERENCE = "nested-reference";

    // objects.md
    WRONG_BASE = "wrong-base";
    ABSTRACT_INSTANCE = "abstract-instance";
    INCOMPATIBLE_OVERRIDE = "incompatible-override";
    MISSING_IMPLEMENTATION = "missing-implementation";
    MEMBER_NOT_ACCESSIBLE = "member-not-accessible";
    MISSING_ACCESSOR = "missing-accessor";
    WRONG_INTERFACE_QUERY = "wrong-interface-query";
    MISPLACED_MODIFIER = "misplaced-modifier";
    MISPLACED_PART = "misplaced-part";
    NEEDLESS_ABSTRACT = "needless-abstract";
    MEMBER_NAMED_LIKE_VARIABLE = "member-named-like-variable";
    NOTHING_TO_OVERRIDE = "nothing-to-override";
    RENAMED_PARAMETER = "renamed-parameter";
    IRREGULAR_OVERRIDE = "irregular-override";
    RESTRICTED_IMPLEMENTATION = "restricted-implementation";
    INCOMPLETE_PROPERTY = "incomplete-property";

    // extensions.md
    ASSIGNMENT_AS_CONDITION = "assignment-as-condition";
    READ_BEFORE_START = "read-before-start";
    UNUSED_LABEL = "unused-label";
    WRONG_JUMP = "wrong-jump";
    WRONG_GENERIC_ARGUMENTS = "wrong-generic-arguments";

    // diagrams.md
    BLOCK_WITHOUT_INSTANCE = "block-without-instance";
    FEEDBACK_WITHOUT_MEMORY = "feedback-without-memory";
    CHART_IN_FUNCTION = "chart-in-function";
    NO_INITIAL_STEP = "no-initial-step";
    UNKNOWN_STEP = "unknown-step";
    WRONG_ACTION = "wrong-action";
    WRONG_ACTION_DURATION = "wrong-action-duration";
    UNUSED_ACTION = "unused-action";
    UNREACHABLE_STEP = "unreachable-step";
    DOUBLE_COIL = "double-coil";
    NOT_PORTABLE = "not-portable";

    // logic.md
    INSTANCE_NEVER_CALLED = "instance-never-called";
    MISSING_PRESET = "missing-preset";
    TIMER_NEVER_RESET = "timer-never-reset";
    TIMER_CALLED_TWICE = "timer-called-twice";
    INPUT_WRITTEN = "input-written";
    ADDRESS_USED_TWICE = "address-used-twice";
    BIT_OUTSIDE_BYTE = "bit-outside-byte";
    OUTPUT_NEVER_WRITTEN = "output-never-written";
    OUTPUT_OVERWRITTEN = "output-overwritten";
    ENDLESS_LOOP = "endless-loop";
    INTEGER_DIVISION = "integer-division";
    WRONG_QUOTES = "wrong-quotes";
    NON_ASCII_NAME = "non-ascii-name";

    // restrictions.md
    BLOCK_CALLED_BY_POSITION = "block-called-by-position";
    UNBOUND_IN_OUT = "unbound-in-out";
    IN_OUT_USED_OUTSIDE = "in-out-used-outside";
    VALUE_FOR_ANY = "value-for-any";
    MISSING_INIT_ARGUMENT = "missing-init-argument";
    STRICT_ENUMERATION = "strict-enumeration";
    LONG_TIME_ON_DATE = "long-time-on-date";
    WIDE_STRING_FUNCTION = "wide-string-function";

    // controllers.md
    STAND_IN = "stand-in";
    SECOND_CONFIGURATION = "second-configuration";
    UNKNOWN_TASK = "unknown-task";
    UNKNOWN_PROGRAM = "unknown-program";
    NO_PROGRAM_TO_RUN = "no-program-to-run";
    SINGLE_INSTANCE_PROGRAM = "single-instance-program";
    WRONG_TASK_SETTING = "wrong-task-setting";
    WRONG_BLOCK_TASK = "wrong-block-task";
    WRONG_INSTANCE_SETTING = "wrong-instance-setting";
    WRONG_CONTROLLER_NAME = "wrong-controller-name";
    WRONG_LINK_SIGNAL = "wrong-link-signal";
    TASK_WITHOUT_PRIORITY = "task-without-priority";
    PLANT_TASKS_IGNORED = "plant-tasks-ignored";
    SUITE_CANNOT_RUN = "suite-cannot-run";
    NO_SINGLE_VALUE = "no-single-value";
    EXPRESSION_HAS_EFFECT = "expression-has-effect";

    // solutions.md
    PROJECT_NOT_REFERENCED = "project-not-referenced";
    OBJECT_LEFT_OUT = "object-left-out";
    LIBRARY_NAME_REPLACED = "library-name-replaced";
    TCUNIT_SOURCES_IGNORED = "tcunit-sources-ignored";

    // limits.md
    MEMORY_LIMIT = "memory-limit";
    SIZE_LIMIT = "size-limit";
}
