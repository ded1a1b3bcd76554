//! What makes GCC, Clang and MinGW take the same programs, and those programs do the same.

use crate::common::files::Files;
use crate::toolchain::build_folder::source_path;
use crate::toolchain::failure::SOURCES;

/// What a run has on Linux under the usual memory limit. Windows would give it 1 or 2 MiB.
pub const WINDOWS_STACK: u64 = 256 << 20;

const BINARY_MODE: &str = "matchgrade_binary_mode.c";

/// Those of C99 and C++11 to 23. One that the library lacks is left out.
const STANDARD_HEADERS: &str = "cassert cctype cerrno cfenv cfloat cinttypes climits clocale cmath \
    csetjmp csignal cstdarg cstddef cstdint cstdio cstdlib cstring ctime cwchar cwctype algorithm \
    any array atomic bit bitset charconv chrono compare complex concepts condition_variable deque \
    exception filesystem format forward_list fstream functional future initializer_list iomanip \
    ios iosfwd iostream istream iterator limits list locale map memory mutex new numbers numeric \
    optional ostream queue random ranges ratio regex set span sstream stack stdexcept streambuf \
    string string_view system_error thread tuple type_traits typeindex typeinfo unordered_map \
    unordered_set utility valarray variant vector";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Gcc,
    /// Before version 8, as Dev-C++ and the first MinGW install it.
    OldGcc,
    Clang,
}

impl Family {
    /// By the first line of `--version`, such as `gcc (MinGW.org GCC-6.3.0-1) 6.3.0`.
    pub fn of(version: &str) -> Self {
        let number = version.split_once(") ").and_then(|(_, rest)| rest.split('.').next());
        match number.and_then(|major| major.parse::<u32>().ok()) {
            _ if version.contains("clang") => Self::Clang,
            Some(..8) => Self::OldGcc,
            _ => Self::Gcc,
        }
    }

    /// The flag for `standard`, or for the nearest one that it knows.
    pub fn standard(self, standard: &str) -> &str {
        match (self, standard) {
            (Self::OldGcc, "-std=gnu17") => "-std=gnu11",
            (Self::OldGcc, "-std=gnu++17") => "-std=gnu++1z",
            _ => standard,
        }
    }

    /// With `is_lenient`, what GCC 12 only warns of is no error in GCC 14 and Clang 16 either.
    pub fn flags(self, standard: &str, is_lenient: bool) -> Vec<String> {
        let spared = match (standard.contains("++"), self) {
            (true, Self::Clang) => "c++11-narrowing register",
            (true, _) => "",
            (false, Self::Clang) => {
                "implicit-function-declaration implicit-int int-conversion \
                 incompatible-pointer-types incompatible-function-pointer-types return-type"
            }
            (false, _) => {
                "implicit-function-declaration implicit-int int-conversion incompatible-pointer-types"
            }
        };
        let spared = spared.split_whitespace().filter(|_| is_lenient);
        let mut flags = vec![self.standard(standard).to_owned()];
        flags.extend((self != Self::OldGcc).then(|| format!("-fmacro-prefix-map={SOURCES}=")));
        flags.extend(spared.map(|warning| format!("-Wno-error={warning}")));
        // Microsoft's old `printf` knows neither `%zu` nor `%lld`.
        flags.extend(cfg!(windows).then(|| "-D__USE_MINGW_ANSI_STDIO=1".to_owned()));
        flags
    }

    /// The files to build with. The library's own `bits/stdc++.h`, if it has one, is found first.
    pub fn with_additions(self, files: &Files) -> Files {
        let mut files = files.clone();
        let wants_all = |bytes: &[u8]| memchr::memmem::find(bytes, b"bits/stdc++.h").is_some();
        if self == Self::Clang && files.values().any(|bytes| wants_all(bytes)) {
            let include =
                |name| format!("#if __has_include(<{name}>)\n#include <{name}>\n#endif\n");
            let text = String::from_iter(STANDARD_HEADERS.split_whitespace().map(include));
            files.insert("matchgrade_headers/bits/stdc++.h".into(), text.into_bytes().into());
        }
        if cfg!(windows) {
            files.insert(BINARY_MODE.into(), include_bytes!("binary_mode.c")[..].into());
        }
        files
    }
}

/// For the link step. A static program needs none of MinGW's DLLs, of which PATH may hold others.
pub fn for_linking() -> Vec<String> {
    let added =
        [source_path(BINARY_MODE), "-static".into(), format!("-Wl,--stack,{WINDOWS_STACK}")];
    added.into_iter().filter(|_| cfg!(windows)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_compiler_is_known_by_its_version_line() {
        for (line, family) in [
            ("gcc (MinGW.org GCC-6.3.0-1) 6.3.0", Family::OldGcc),
            ("g++ (GCC) 11.4.1 20230605 (Red Hat 11.4.1-2)", Family::Gcc),
            ("Apple clang version 15.0.0 (clang-1500.3.9.4)", Family::Clang),
            ("cc", Family::Gcc),
        ] {
            assert_eq!(Family::of(line), family, "{line}");
        }
    }
}
