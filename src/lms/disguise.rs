//! Feedback that is shown under the name of a student's own file, and must open as such a file.

use std::io::{self, Write};

use flate2::write::GzEncoder;

use crate::common::files::zipped;

const OPENING: &str = "This is feedback. It has the name of your file, which is unchanged.";
/// Inside an archive.
const INNER_NAME: &str = "feedback.txt";

enum Disguise {
    /// Each line starts so.
    Text(&'static str),
    Zip,
    Tar,
    TarGz,
}

fn of(name: &str) -> Option<Disguise> {
    let name = name.to_lowercase();
    Some(match name.rsplit_once('.').map_or("", |(_, extension)| extension) {
        "py" | "sh" | "toml" => Disguise::Text("# "),
        "rs" | "c" | "cc" | "cpp" | "cxx" | "c++" | "h" | "hpp" | "java" => Disguise::Text("// "),
        "md" => Disguise::Text("    "),
        "" | "txt" => Disguise::Text(""),
        "zip" => Disguise::Zip,
        "tar" => Disguise::Tar,
        "tgz" => Disguise::TarGz,
        "gz" if name.ends_with(".tar.gz") => Disguise::TarGz,
        _ => return None,
    })
}

/// Not for a PDF, say.
pub fn is_possible(name: &str) -> bool {
    of(name).is_some()
}

pub fn content(name: &str, feedback: String) -> io::Result<Vec<u8>> {
    let text = format!("{OPENING}\n\n{feedback}");
    match of(name) {
        None => Ok(text.into()),
        Some(Disguise::Text(lead)) => {
            let line = |line| format!("{lead}{line}").trim_end().to_owned() + "\n";
            Ok(text.lines().map(line).collect::<String>().into())
        }
        Some(Disguise::Zip) => zipped([Ok((INNER_NAME.to_owned(), text.into()))]),
        Some(Disguise::Tar) => tar(&text),
        Some(Disguise::TarGz) => {
            let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::default());
            encoder.write_all(&tar(&text)?)?;
            encoder.finish()
        }
    }
}

fn tar(text: &str) -> io::Result<Vec<u8>> {
    let (mut tar, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_gnu());
    header.set_size(text.len() as u64);
    header.set_mode(0o644);
    tar.append_data(&mut header, INNER_NAME, text.as_bytes())?;
    tar.into_inner()
}
