//! Names and numbers as text that is safe inside a page.

use base64::prelude::{BASE64_STANDARD, Engine};

use crate::geometry::Vector;

/// `text` as it must be spelled in an element or an attribute.
pub fn escaped(text: &str) -> String {
    let spell = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(c)),
        _ if c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(spell).collect()
}

/// `text` as a JSON string that cannot end the element that it stands in.
pub fn quoted(text: &str) -> String {
    let spell = |c: char| match c {
        '"' | '\\' | '<' | '\0'..' ' => format!("\\u{:04x}", u32::from(c)),
        _ => c.to_string(),
    };
    format!("\"{}\"", String::from_iter(text.chars().map(spell)))
}

/// A JSON array of JSON values.
pub fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(","))
}

/// A vector as a JSON array.
pub fn triple(vector: Vector) -> String {
    format!("{:?}", vector.as_slice())
}

/// The bytes of all the items as a JSON string, in Base64.
pub fn packed<const N: usize>(items: impl Iterator<Item = [u8; N]>) -> String {
    format!("\"{}\"", BASE64_STANDARD.encode(Vec::from_iter(items.flatten())))
}

#[cfg(test)]
mod tests {
    use super::packed;

    #[test]
    fn bytes_are_spelled_in_padded_base64() {
        for (bytes, expected) in [(&b""[..], ""), (b"f", "Zg=="), (b"fo", "Zm8="), (b"foo\xfb\xff\xfe", "Zm9v+//+")] {
            assert_eq!(packed(bytes.iter().map(|&byte| [byte])), format!("\"{expected}\""));
        }
    }
}
