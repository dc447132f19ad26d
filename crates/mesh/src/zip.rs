//! A ZIP archive of uncompressed files.

use std::io::{self, Write};

/// The version of the format that a reader needs: 2.0.
const VERSION: [u8; 2] = [20, 0];
/// No flags, no compression, and midnight on 1 January 1980, so that equal files give equal archives.
const PLAIN: [u8; 8] = [0, 0, 0, 0, 0, 0, 0x21, 0];

pub fn write(mut out: impl Write, files: &[(&str, &[u8])]) -> io::Result<()> {
    let word = |value: usize| {
        u32::try_from(value).map(u32::to_le_bytes).map_err(|_| io::Error::other("the mesh is too large for a 3MF file"))
    };
    let (mut directory, mut offset) = (Vec::new(), 0);
    for &(name, data) in files {
        let (name, size) = (name.as_bytes(), word(data.len())?);
        // The length of the name takes two bytes, and the two after it say that there is no extra field.
        let entry = [&VERSION[..], &PLAIN, &crc32(data).to_le_bytes(), &size, &size, &word(name.len())?].concat();
        directory.extend([b"PK\x01\x02", &VERSION[..], &entry, &[0; 10], &word(offset)?, name].concat());
        for part in [b"PK\x03\x04", &entry[..], name, data] {
            out.write_all(part)?;
            offset += part.len();
        }
    }
    let count = (files.len() as u16).to_le_bytes();
    let end = [&b"PK\x05\x06"[..], &[0; 4], &count, &count, &word(directory.len())?, &word(offset)?, &[0; 2]].concat();
    out.write_all(&[directory, end].concat())?;
    out.flush()
}

fn crc32(data: &[u8]) -> u32 {
    let table: [u32; 256] =
        std::array::from_fn(|byte| (0..8).fold(byte as u32, |crc, _| (crc >> 1) ^ (0xedb8_8320 * (crc & 1))));
    !data.iter().fold(!0, |crc, &byte| (crc >> 8) ^ table[usize::from(crc as u8 ^ byte)])
}

#[test]
fn the_checksum_has_the_standard_check_value() {
    assert_eq!(crc32(b"123456789"), 0xcbf4_3926);
}
