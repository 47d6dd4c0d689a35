//! Splits Rust source into the tokens that matter for finding paths.

/// The words and signs of `source`. Comments and the literals for strings and characters are left out.
pub fn tokens(source: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut rest = source.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = ignored_length(rest).unwrap_or_else(|| {
            let length = match rest.find(|c| !is_word_character(c)).unwrap_or(rest.len()) {
                0 if rest.starts_with("::") => 2,
                0 => first.len_utf8(),
                word => word,
            };
            tokens.push(&rest[..length]);
            length
        });
        rest = rest[length..].trim_start();
    }
    tokens
}

/// Whether `token` is a name, a keyword or a number.
pub fn is_word(token: &str) -> bool {
    token.starts_with(is_word_character)
}

fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length in bytes of the comment or literal that `text` starts with, if there is one.
fn ignored_length(text: &str) -> Option<usize> {
    let through =
        |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
    if text.starts_with("//") {
        return Some(through(2, "\n"));
    }
    if text.starts_with("/*") {
        return Some(through(2, "*/"));
    }
    if let Some(raw) = text.strip_prefix("br").or(text.strip_prefix('r'))
        && let Some(content) = raw.trim_start_matches('#').strip_prefix('"')
    {
        let hashes = "#".repeat(raw.len() - content.len() - 1);
        return Some(through(text.len() - content.len(), &format!("\"{hashes}")));
    }
    let mut characters = text.char_indices();
    let quote = match characters.next()?.1 {
        '"' => '"',
        // Any other single quote starts a lifetime.
        '\'' if text[1..].starts_with('\\') || text.chars().nth(2) == Some('\'') => '\'',
        _ => return None,
    };
    while let Some((at, character)) = characters.next() {
        if character == '\\' {
            characters.next();
        } else if character == quote {
            return Some(at + 1);
        }
    }
    Some(text.len())
}
