//! The tokens of the textual languages.

use logos::{Lexer, Logos};

use crate::source::Span;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub span: Span,
    pub starts_line: bool,
}

impl Token<'_> {
    /// Whether it is a name that spells `word`. Most keywords count only by position, and are found this way.
    pub fn is_word(&self, word: &str) -> bool {
        self.kind == Kind::Name && self.text.eq_ignore_ascii_case(word)
    }
}

/// Defines [`Kind`] with the symbols, and the words that can never be names.
macro_rules! kinds {
    (symbols { $($symbol:ident $symbol_text:tt,)* } keywords { $($keyword:ident $keyword_text:literal,)* }) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
        // The extras say whether comments are flat.
#[logos(extras = bool)]
        #[logos(skip r"[\s\u{FEFF}\u{200B}\x1A]+")]
        #[logos(skip(r"//[^\n]*", allow_greedy = true))]
        pub(crate) enum Kind {
            #[regex("[A-Za-z_][A-Za-z0-9_]*")]
            Name,
            #[regex("[0-9][0-9_]*(#[0-9A-Za-z_]*)?")]
            Integer,
            #[regex(r"[0-9][0-9_]*(\.[0-9][0-9_]*([eE][+-]?[0-9]+)?|[eE][+-]?[0-9]+)")]
            Real,
            #[regex(r"(?i-u:T|TIME)#[+-]?([0-9][0-9_]*(\.[0-9][0-9_]*)?[A-Za-z_]*)+")]
            #[regex(r"(?i-u:D|DATE|TOD|TIME_OF_DAY|DT|DATE_AND_TIME)#[0-9]+(-[0-9]+)*(:[0-9]+(:[0-9]+(\.[0-9]+)?)?)?")]
            Temporal,
            #[regex(r"'([^'$\n]|\$[^\n])*'")]
            #[regex(r#""([^"$\n]|\$[^\n])*""#)]
            String,
            #[regex(r"%[A-Za-z]*(\*|[0-9]+(\.[0-9]+)*)?")]
            Address,
            #[token("(*", |lexer| comment(lexer, "(*", "*)"))]
            #[token("/*", |lexer| comment(lexer, "/*", "*/"))]
            #[token("{", |lexer| comment(lexer, "{", "}"))]
            Comment,
            $(#[token($symbol_text)] $symbol,)*
            $($keyword,)*
            /// Text that the lexer has reported.
            Invalid,
            /// Stands after the last token.
            End,
        }

        /// The kinds that have one spelling.
        pub(super) const SPELLINGS: &[(Kind, &str)] = &[$((Kind::$symbol, $symbol_text),)* $((Kind::$keyword, $keyword_text),)*];

        impl Kind {
            /// The keyword that an upper-case word spells.
            pub fn keyword(word: &str) -> Option<Kind> {
                match word {
                    $($keyword_text => Some(Kind::$keyword),)*
                    _ => None,
                }
            }

            pub fn is_keyword(self) -> bool {
                matches!(self, $(Kind::$keyword)|*)
            }
        }
    };
}

kinds! {
    symbols {
        Assign ":=", Arrow "=>", NotEqual "<>", LessOrEqual "<=", GreaterOrEqual ">=", Power "**",
        Dots "..", Minus "-", Plus "+", Star "*", Slash "/", Equal "=", Less "<", Greater ">",
        Ampersand "&", Colon ":", Semicolon ";", Comma ",", Dot ".", Hash "#", Open "(", Close ")",
        OpenSquare "[", CloseSquare "]",
    }
    keywords {
        And "AND", Array "ARRAY", By "BY", Case "CASE", Configuration "CONFIGURATION", Do "DO", Else "ELSE",
        Elsif "ELSIF", EndAction "END_ACTION", EndCase "END_CASE", EndConfiguration "END_CONFIGURATION",
        EndFor "END_FOR", EndFunction "END_FUNCTION", EndFunctionBlock "END_FUNCTION_BLOCK", EndIf "END_IF",
        EndProgram "END_PROGRAM", EndRepeat "END_REPEAT", EndResource "END_RESOURCE", EndStep "END_STEP",
        EndStruct "END_STRUCT", EndTransition "END_TRANSITION", EndType "END_TYPE", EndVar "END_VAR",
        EndWhile "END_WHILE", Exit "EXIT", False "FALSE", For "FOR", Function "FUNCTION",
        FunctionBlock "FUNCTION_BLOCK", If "IF", InitialStep "INITIAL_STEP", Mod "MOD", Not "NOT", Of "OF",
        Or "OR", Program "PROGRAM", Repeat "REPEAT", Return "RETURN", Struct "STRUCT", Then "THEN", To "TO",
        True "TRUE", Type "TYPE", Until "UNTIL", Var "VAR", VarAccess "VAR_ACCESS", VarConfig "VAR_CONFIG",
        VarExternal "VAR_EXTERNAL", VarGlobal "VAR_GLOBAL", VarInput "VAR_INPUT", VarInOut "VAR_IN_OUT",
        VarOutput "VAR_OUTPUT", VarTemp "VAR_TEMP", While "WHILE", Xor "XOR",
    }
}

impl Kind {
    /// Whether it starts a POU, a list of types or a configuration.
    pub fn starts_item(self) -> bool {
        matches!(
            self,
            Kind::Program | Kind::Function | Kind::FunctionBlock | Kind::Type | Kind::Configuration
        )
    }

    pub fn ends_item(self) -> bool {
        matches!(
            self,
            Kind::EndProgram
                | Kind::EndFunction
                | Kind::EndFunctionBlock
                | Kind::EndType
                | Kind::EndConfiguration
        )
    }

    pub fn starts_section(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Var | VarInput | VarOutput | VarInOut | VarTemp | VarExternal | VarGlobal | VarConfig | VarAccess
        )
    }

    pub fn starts_block(self) -> bool {
        matches!(self, Kind::If | Kind::Case | Kind::For | Kind::While | Kind::Repeat)
    }

    pub fn ends_block(self) -> bool {
        matches!(self, Kind::EndIf | Kind::EndCase | Kind::EndFor | Kind::EndWhile | Kind::EndRepeat)
    }

    /// Whether no statement or declaration goes on past it. Skipping after an error stops here.
    pub fn is_boundary(self) -> bool {
        use Kind::*;
        self.starts_item()
            || self.ends_item()
            || self.starts_section()
            || self.ends_block()
            || matches!(
                self,
                Else | Elsif
                    | Until
                    | EndVar
                    | EndStruct
                    | EndResource
                    | EndAction
                    | EndStep
                    | EndTransition
                    | InitialStep
                    | End
            )
    }
}

/// Moves past a comment or pragma, which may hold others of its kind. It fails if there is no end.
fn comment(lexer: &mut Lexer<'_, Kind>, open: &str, close: &str) -> bool {
    let rest = lexer.remainder().as_bytes();
    let (mut depth, mut at) = (1_usize, 0);
    while depth > 0 && at < rest.len() {
        if rest[at..].starts_with(close.as_bytes()) {
            (depth, at) = (depth - 1, at + close.len());
        } else if !lexer.extras && rest[at..].starts_with(open.as_bytes()) {
            (depth, at) = (depth + 1, at + open.len());
        } else {
            at += 1;
        }
    }
    lexer.bump(at);
    depth == 0
}
