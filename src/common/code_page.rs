//! Names and text from tools that wrote them in the machine's code page, and did not say which.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, WINDOWS_1252};

use crate::common::decode::{decode, encoding_of};

/// The letters of code page 437, the zip format's default, from byte 0x80 on. Its other
/// characters draw boxes, and no name holds those.
const DOS_LETTERS: &str = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø Ø  áíóúñÑ";

#[derive(Clone, Copy)]
pub enum CodePage {
    Dos,
    Other(&'static Encoding),
}

fn dos_char(byte: u8) -> Option<char> {
    match byte {
        0..0x80 => Some(char::from(byte)),
        0xe1 => Some('ß'),
        _ => DOS_LETTERS.chars().nth(usize::from(byte - 0x80)).filter(|&letter| letter != ' '),
    }
}

/// Whether `name` reads as Latin text with an accent here and there.
fn reads_as_dos(name: &[u8]) -> bool {
    name.iter().all(|&byte| dos_char(byte).is_some())
        && name.split(u8::is_ascii).all(|accents| accents.len() <= 2)
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

impl CodePage {
    /// One guess for all the names of an archive, since more text makes a better one.
    pub fn of<'a>(names: impl Iterator<Item = &'a [u8]>) -> Self {
        let legacy: Vec<&[u8]> = names.filter(|name| str::from_utf8(name).is_err()).collect();
        if legacy.iter().all(|name| reads_as_dos(name)) {
            return Self::Dos;
        }
        Self::Other(guess(&legacy[..legacy.len().min(500)].join(&b' ')))
    }

    pub fn decode(self, name: &[u8]) -> String {
        match (str::from_utf8(name), self) {
            (Ok(name), _) => name.to_owned(),
            (_, Self::Dos) => name.iter().filter_map(|&byte| dos_char(byte)).collect(),
            (_, Self::Other(encoding)) => encoding.decode_without_bom_handling(name).0.into_owned(),
        }
    }
}

/// A name that stands alone.
pub fn name(bytes: &[u8]) -> String {
    CodePage::of(std::iter::once(bytes)).decode(bytes)
}

/// That `file` does not say its encoding, and which was taken.
pub fn warning(file: &str, encoding: &str) -> String {
    format!("{file} was read as {encoding}; if its letters look wrong, save it as UTF-8")
}

/// A file full of people's names, which a spreadsheet or an editor saved.
pub struct SavedText {
    pub text: String,
    /// That the file does not say its encoding, and which was taken.
    pub warning: Option<String>,
}

impl SavedText {
    pub fn of(file: &str, bytes: &[u8]) -> Self {
        if encoding_of(bytes) != WINDOWS_1252 {
            return Self { text: decode(bytes), warning: None };
        }
        let chunks = || bytes.utf8_chunks();
        let sound = chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
        let (text, name) = if sound.count() > chunks().map(|chunk| chunk.invalid().len()).sum() {
            let mend = |chunk: std::str::Utf8Chunk| {
                chunk.valid().to_owned()
                    + &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0
            };
            (chunks().map(mend).collect(), "UTF-8 with stray bytes")
        } else {
            // An accent here and there is too little to tell one Latin code page from another.
            let latin = bytes.split(u8::is_ascii).all(|accents| accents.len() <= 2);
            let encoding =
                if latin { WINDOWS_1252 } else { guess(&bytes[..bytes.len().min(1 << 20)]) };
            (encoding.decode_without_bom_handling(bytes).0.into_owned(), encoding.name())
        };
        Self { text: decode(text.as_bytes()), warning: Some(warning(file, name)) }
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{EUC_KR, GBK, IBM866, SHIFT_JIS, WINDOWS_1252};

    #[test]
    fn saved_text_comes_back_with_a_warning() {
        let stray = ["Müller José ".as_bytes(), b"Zo\xeb"].concat();
        for (bytes, text) in [
            (stray, "Müller José Zoë"),
            (WINDOWS_1252.encode("très bien").0.into_owned(), "très bien"),
            (GBK.encode("Name\n王小明\n李华\n张伟").0.into_owned(), "Name\n王小明\n李华\n张伟"),
        ] {
            let saved = super::SavedText::of("roster.csv", &bytes);
            assert_eq!((saved.text.as_str(), saved.warning.is_some()), (text, true));
        }
    }

    #[test]
    fn names_come_back_from_each_code_page() {
        assert_eq!(
            super::name(b"Jos\x82 M\x81ller Nu\xa4ez Stra\xe1e"),
            "José Müller Nuñez Straße"
        );
        for (encoding, name) in [
            (WINDOWS_1252, "José Müller_7301_assignsubmission_file"),
            (IBM866, "Иванова Мария_7301_assignsubmission_file"),
            (SHIFT_JIS, "山田 太郎_7301_assignsubmission_file/レポート表.py"),
            (GBK, "王小明_7301_assignsubmission_file/字符串匹配作业.py"),
            (EUC_KR, "김민준_7301_assignsubmission_file/문자열 과제.py"),
        ] {
            assert_eq!(super::name(&encoding.encode(name).0), name);
        }
    }
}
