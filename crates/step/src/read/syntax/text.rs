//! Character encodings: of the file as a whole, and the escapes within its strings.

/// The bytes of a file without its byte order mark, and as UTF-8 if it was UTF-16.
pub(super) fn normalized(bytes: &[u8]) -> Vec<u8> {
    let from_utf16 = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = rest.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units).into_bytes()
    };
    match bytes {
        [0xEF, 0xBB, 0xBF, rest @ ..] => rest.to_vec(),
        [0xFF, 0xFE, rest @ ..] => from_utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => from_utf16(rest, u16::from_be_bytes),
        _ => bytes.to_vec(),
    }
}

/// Decodes what lies between the quotes of a string. Raw bytes are UTF-8 if they can be and Latin-1 if not. A
/// backslash that starts no escape stands for itself, and control characters are left out.
pub(super) fn decoded(raw: &[u8]) -> String {
    let mut source =
        String::from_utf8(raw.to_vec()).unwrap_or_else(|_| raw.iter().copied().map(char::from).collect::<String>());
    source.retain(|character| !character.is_control());
    let mut text = String::new();
    let mut rest = source.as_str();
    while let Some(first) = rest.chars().next() {
        let (piece, after) = escape(rest).unwrap_or_else(|| (first.into(), &rest[first.len_utf8()..]));
        text.extend(piece.chars().filter(|character| !character.is_control()));
        rest = after;
    }
    text
}

/// The meaning of the escape that starts `text`, and what follows it.
fn escape(text: &str) -> Option<(String, &str)> {
    match text.as_bytes() {
        [b'\'', b'\'', ..] | [b'\\', b'\\', ..] => Some((text[..1].into(), &text[2..])),
        [b'\\', b'S', b'\\', low @ 0..128, ..] => Some((char::from(low + 128).into(), &text[4..])),
        [b'\\', b'P', b'A'..=b'I', b'\\', ..] => Some((String::new(), &text[4..])),
        [b'\\', b'X', b'\\', ..] => {
            let code = u8::from_str_radix(text.get(3..5)?, 16).ok()?;
            Some((char::from(code).into(), &text[5..]))
        }
        [b'\\', b'X', b'2', b'\\', ..] => {
            let (codes, after) = hexadecimal_run(&text[4..], 4)?;
            let units: Vec<u16> = codes.into_iter().map(|code| code as u16).collect();
            Some((String::from_utf16_lossy(&units), after))
        }
        [b'\\', b'X', b'4', b'\\', ..] => {
            let (codes, after) = hexadecimal_run(&text[4..], 8)?;
            Some((codes.into_iter().map(char::from_u32).collect::<Option<_>>()?, after))
        }
        _ => None,
    }
}

/// Reads codes of `width` digits each, up to the closing `\X0\`.
fn hexadecimal_run(text: &str, width: usize) -> Option<(Vec<u32>, &str)> {
    let (digits, after) = text.split_at(text.bytes().take_while(u8::is_ascii_hexdigit).count());
    let code = |start| u32::from_str_radix(digits.get(start..start + width)?, 16).ok();
    Some(((0..digits.len()).step_by(width).map(code).collect::<Option<_>>()?, after.strip_prefix("\\X0\\")?))
}
