//! Python sources. There is no `main` to look for: a program is a file that does something.

use super::source::{Main, Outline};
use super::tokens::{SourceToken, text_at};
use crate::common::files::{file_name, folder, stem};

pub fn outline(path: &str, text: &str, tokens: &[SourceToken]) -> Outline {
    let module = if stem(path) == "__init__" { file_name(folder(path)) } else { stem(path) };
    let mut outline = Outline { provides: [format!("{module}.py")].into(), ..Outline::default() };
    let mut brackets = 0_usize;
    let lines = tokens.chunk_by(|a, b| {
        match a.text {
            "(" | "[" | "{" => brackets += 1,
            ")" | "]" | "}" => brackets = brackets.saturating_sub(1),
            _ => {}
        }
        brackets > 0 || !b.starts_line
    });
    for line in lines {
        if line[0].at == 0 || text.as_bytes()[line[0].at - 1] == b'\n' {
            outline.main = outline.main.max(action(line));
        }
        for statement in line.split(|token| matches!(token.text, ";" | ":")) {
            note_imports(statement, &mut outline);
        }
    }
    outline
}

/// How sure an unindented line makes it that the file is a program.
fn action(line: &[SourceToken]) -> Main {
    let has = |text| line.iter().any(|token| token.text == text);
    match line[0].text {
        "def" | "async" | "class" | "@" => Main::Absent,
        _ if has("argv") || has("__name__") || has("stdin") => Main::Present,
        "import" | "from" if !has(";") => Main::Absent,
        "if" | "for" | "while" | "try" | "with" => Main::Perhaps,
        _ if !has("(") => Main::Absent,
        _ if text_at(line, 1) == "=" => Main::Perhaps,
        _ => Main::Present,
    }
}

fn note_imports(statement: &[SourceToken], outline: &mut Outline) {
    let keyword = text_at(statement, 0);
    if !matches!(keyword, "import" | "from") {
        return;
    }
    for pair in statement.windows(2).filter(|pair| pair[1].is_word()) {
        let (before, name) = (pair[0].text, pair[1].text);
        let is_top_level = before == keyword || keyword == "import" && before == ",";
        if is_top_level && !STANDARD_LIBRARY.split(' ').any(|standard| standard == name) {
            outline.requires.push(format!("{name}.py"));
        }
        outline.uses.insert(format!("{name}.py"));
    }
}

/// Whether one of the first two lines is a comment that names the file's encoding.
pub fn names_encoding(bytes: &[u8]) -> bool {
    bytes.split(|&byte| byte == b'\n').take(2).any(|line| {
        let line = String::from_utf8_lossy(line).to_lowercase();
        line.starts_with('#')
            && (line.contains("coding:") || line.contains("coding="))
            && !line.contains("utf")
    })
}

/// What a driver may import without meaning a file of the student's.
const STANDARD_LIBRARY: &str = "\
    __future__ _thread abc aifc annotationlib antigravity argparse array ast asynchat asyncio \
    asyncore atexit audioop base64 bdb binascii bisect builtins bz2 cProfile calendar cgi cgitb \
    chunk cmath cmd code codecs codeop collections colorsys compileall compression concurrent \
    configparser contextlib contextvars copy copyreg crypt csv ctypes curses dataclasses \
    datetime dbm decimal difflib dis distutils doctest email encodings ensurepip enum errno \
    faulthandler fcntl filecmp fileinput fnmatch fractions ftplib functools gc genericpath \
    getopt getpass gettext glob graphlib grp gzip hashlib heapq hmac html http idlelib imaplib \
    imghdr imp importlib inspect io ipaddress itertools json keyword lib2to3 linecache locale \
    logging lzma mailbox mailcap marshal math mimetypes mmap modulefinder msilib msvcrt \
    multiprocessing netrc nis nntplib nt ntpath nturl2path numbers opcode operator optparse os \
    ossaudiodev pathlib pdb pickle pickletools pipes pkgutil platform plistlib poplib posix \
    posixpath pprint profile pstats pty pwd py_compile pyclbr pydoc pydoc_data pyexpat queue \
    quopri random re readline reprlib resource rlcompleter runpy sched secrets select selectors \
    shelve shlex shutil signal site smtpd smtplib sndhdr socket socketserver spwd sqlite3 \
    sre_compile sre_constants sre_parse ssl stat statistics string stringprep struct subprocess \
    sunau symtable sys sysconfig syslog tabnanny tarfile telnetlib tempfile termios textwrap \
    this threading time timeit tkinter token tokenize tomllib trace traceback tracemalloc tty \
    turtle turtledemo types typing unicodedata unittest urllib uu uuid venv warnings wave \
    weakref webbrowser winreg winsound wsgiref xdrlib xml xmlrpc zipapp zipfile zipimport zlib \
    zoneinfo";
