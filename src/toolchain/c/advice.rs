//! What to write in the place of names that only Microsoft's compiler knows.

use crate::toolchain::failure::{BuildFailure, ONLY_WINDOWS};

/// Names as a compiler's message has them, and the advice.
const HABITS: [(&str, &str); 19] = [
    ("conio.h", "remove it, and `getch`: nobody presses a key here"),
    ("getch _getch getche _kbhit kbhit clrscr", "remove the call: nobody presses a key here"),
    (
        "windows.h Windows.h tchar.h io.h direct.h process.h intrin.h crtdbg.h SDKDDKVer.h",
        "remove it, and use the standard library",
    ),
    ("scanf_s fscanf_s sscanf_s", "write it without `_s`, and leave out the sizes of the buffers"),
    ("printf_s fprintf_s strlen_s strnlen_s", "write it without `_s`"),
    ("sprintf_s _snprintf", "write `snprintf(buffer, size, ...)`"),
    ("gets_s", "write `fgets(buffer, size, stdin)`, which keeps the newline"),
    ("fopen_s freopen_s errno_t", "write `file = fopen(name, mode)`, and test for NULL"),
    (
        "strcpy_s strncpy_s strcat_s strncat_s memcpy_s fread_s",
        "write it without `_s`, and leave out the size of the target",
    ),
    ("strtok_s", "write `strtok_r`"),
    ("__int64 __int32 _int64 LONGLONG DWORD", "write `long long`, or a type from <stdint.h>"),
    ("_tmain wmain _TCHAR TCHAR", "write `int main(int argc, char **argv)`, and `char`"),
    ("itoa _itoa _itoa_s", "write `snprintf`, or `std::to_string`"),
    ("strrev _strrev strlwr _strlwr strupr _strupr", "write a loop"),
    ("stricmp _stricmp strcmpi _strnicmp", "write `strcasecmp` or `strncasecmp`, from <strings.h>"),
    ("_strdup _fileno _atoi64", "write `strdup`, `fileno` or `atoll`"),
    ("_countof", "write `sizeof array / sizeof array[0]`"),
    ("__max __min", "write `std::max` and `std::min`, or a comparison"),
    ("Sleep GetTickCount QueryPerformanceCounter SetConsoleOutputCP", "remove the call"),
];

/// Adds a line for each habit that the errors name. The source lines that they quote do not count.
pub fn explain(mut failure: BuildFailure) -> BuildFailure {
    let is_message = |line: &&str| line.contains("error: ") || line.contains("undefined ");
    let messages = failure.log.lines().filter(is_message);
    // What follows is the compiler's guess at what was meant.
    let messages = messages.filter_map(|line| line.split("did you mean").next());
    let is_apart = |c: char| !c.is_ascii_alphanumeric() && !"_./".contains(c);
    let words: Vec<&str> = messages.flat_map(|line| line.split(is_apart)).collect();
    let advice = HABITS.iter().filter_map(|(names, advice)| {
        let name = names.split(' ').find(|name| words.contains(name))?;
        Some(format!("\n`{name}` {ONLY_WINDOWS}: {advice}."))
    });
    failure.log += &advice.collect::<String>();
    failure
}
