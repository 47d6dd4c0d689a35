//! The codes of this crate's diagnostics. The Markdown file beside this one explains them.

scanrig_base::codes! {
    chapters: ["verifier.md"];
    INVALID_GENERATED_CODE = "invalid-generated-code";
}
