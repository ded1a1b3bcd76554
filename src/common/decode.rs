//! Text files as people save them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::files::Bytes;

/// Decodes a file that a person saved, and turns CRLF and CR line ends into LF.
///
/// A byte-order mark decides the encoding. Without one, zero bytes in every other place mean
/// UTF-16, valid UTF-8 is UTF-8, and anything else is Windows-1252, which accepts every byte.
pub fn decode(bytes: &[u8]) -> String {
    let (text, _, _) = encoding_of(bytes).decode(bytes);
    let text = text.trim_start_matches('\u{feff}');
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    }
}

/// Text behind a byte-order mark, as plain UTF-8. No program is expected to print the mark.
pub fn without_mark(bytes: Bytes) -> Bytes {
    if Encoding::for_bom(&bytes).is_some() { decode(&bytes).into_bytes().into() } else { bytes }
}

/// The encoding that [`decode`] would read these bytes in.
pub fn encoding_of(bytes: &[u8]) -> &'static Encoding {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return encoding;
    }
    let (pairs, _) = bytes[..bytes.len().min(512)].as_chunks::<2>();
    let mostly_zero = |side: usize| {
        let alone = |pair: &&[u8; 2]| pair[side] == 0 && pair[1 - side] != 0;
        pairs.iter().filter(alone).count() * 2 > pairs.len()
    };
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_saved_form_reads_the_same() {
        let saved = "café = 1\r\nb\r\n";
        let utf16 = |order: fn(u16) -> [u8; 2]| saved.encode_utf16().flat_map(order).collect();
        let (little, big): (Vec<u8>, Vec<u8>) = (utf16(u16::to_le_bytes), utf16(u16::to_be_bytes));
        for bytes in [
            saved.as_bytes().to_vec(),
            [b"\xef\xbb\xbf", saved.as_bytes()].concat(),
            [&b"\xff\xfe"[..], &little].concat(),
            [&b"\xfe\xff"[..], &big].concat(),
            little,
            big,
            b"caf\xe9 = 1\rb\r".to_vec(),
        ] {
            assert_eq!(decode(&bytes), "café = 1\nb\n", "{bytes:?}");
        }
    }
}
