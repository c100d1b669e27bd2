//! The JSON files that people read and edit.

use std::path::Path;

use rotfeat_core::base::{Error, Result};
use serde_json::Value;

/// The text of a file in UTF-8. PowerShell's `>` writes UTF-16, or UTF-8 with a byte order mark.
pub(super) fn read_text(path: &Path, what: &str) -> Result<String> {
    if path.exists() && !path.is_file() {
        return Err(Error::new(format!("this is not a regular file; pass a {what}")).in_file(path));
    }
    let bytes = std::fs::read(path)
        .map_err(|cause| Error::io(&format!("read the {what}"), path, &cause))?;
    Ok(encoding_rs::UTF_8.decode(&bytes).0.into())
}

/// Indented, but with each list of plain values on one line.
pub(super) fn to_text(value: &Value, depth: usize) -> String {
    let block = |items: Vec<String>, [open, close]: [char; 2]| {
        let indent = "  ".repeat(depth);
        format!("{open}\n{indent}  {}\n{indent}{close}", items.join(&format!(",\n{indent}  ")))
    };
    match value {
        Value::Object(fields) if !fields.is_empty() => {
            let field = |(key, value): (&String, _)| {
                format!("{}: {}", Value::from(&**key), to_text(value, depth + 1))
            };
            block(fields.iter().map(field).collect(), ['{', '}'])
        }
        Value::Array(items) => {
            let texts: Vec<String> = items.iter().map(|item| to_text(item, depth + 1)).collect();
            if items.iter().any(|item| item.is_array() || item.is_object()) {
                block(texts, ['[', ']'])
            } else {
                format!("[{}]", texts.join(", "))
            }
        }
        plain => plain.to_string(),
    }
}
