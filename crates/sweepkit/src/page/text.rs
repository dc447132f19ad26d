//! Names and numbers as text that is safe inside a page.

/// `text` as it must be spelled in an element or an attribute.
pub fn escaped(text: &str) -> String {
    let spell = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' => format!("&#{};", u32::from(c)),
        _ if c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(spell).collect()
}

/// The bytes of all the items as a JSON string, in Base64.
pub fn packed<const N: usize>(items: impl Iterator<Item = [u8; N]>) -> String {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let bytes: Vec<u8> = items.flatten().collect();
    let digits = bytes.chunks(3).flat_map(|chunk| {
        let bits = (0..3).fold(0, |bits, i| bits << 8 | usize::from(chunk.get(i).copied().unwrap_or(0)));
        (0..4).map(move |i| if i <= chunk.len() { char::from(DIGITS[bits >> (18 - 6 * i) & 63]) } else { '=' })
    });
    format!("\"{}\"", digits.collect::<String>())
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
