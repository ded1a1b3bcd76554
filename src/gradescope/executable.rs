//! Whether an executable will start on Gradescope's default image, Ubuntu 22.04 on x86-64.

use memchr::memmem;

/// That image has glibc 2.35.
const NEWEST_GLIBC: u32 = 35;
const X86_64: u64 = 62;
const PT_INTERP: u64 = 3;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Misfit {
    #[error("is not a Linux executable")]
    NotLinux,
    #[error("is not built for x86-64, which Gradescope runs on")]
    OtherProcessor,
    #[error("needs glibc 2.{0}, and Gradescope's Ubuntu 22.04 has 2.{NEWEST_GLIBC}")]
    NewerGlibc(u32),
}

pub fn misfit(executable: &[u8]) -> Option<Misfit> {
    if !executable.starts_with(b"\x7fELF") {
        return Some(Misfit::NotLinux);
    }
    if executable.get(4..6) != Some(&[2, 1]) || number(executable, 18, 2) != Some(X86_64) {
        return Some(Misfit::OtherProcessor);
    }
    // The versions that the loader must find are named in a table of strings that end in zero.
    const PREFIX: &[u8] = b"\0GLIBC_2.";
    let minor = |at: usize| {
        let mut parts = executable[at + PREFIX.len()..].split(|byte| matches!(byte, 0 | b'.'));
        str::from_utf8(parts.next()?).ok()?.parse::<u32>().ok()
    };
    let needed = memmem::find_iter(executable, PREFIX).filter_map(minor).max()?;
    (needed > NEWEST_GLIBC && names_a_loader(executable)?).then_some(Misfit::NewerGlibc(needed))
}

/// A static executable names none, and needs no glibc.
fn names_a_loader(elf: &[u8]) -> Option<bool> {
    let (table, size, count) = (number(elf, 32, 8)?, number(elf, 54, 2)?, number(elf, 56, 2)?);
    let kind = |index: u64| number(elf, table.checked_add(index * size)?, 4);
    Some((0..count).any(|index| kind(index) == Some(PT_INTERP)))
}

fn number(elf: &[u8], at: u64, length: usize) -> Option<u64> {
    let bytes = elf.get(usize::try_from(at).ok()?..)?.get(..length)?;
    Some(bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn elf(machine: u8, segment: u8, strings: &str) -> Vec<u8> {
        let mut bytes = b"\x7fELF\x02\x01".to_vec();
        bytes.resize(120, 0);
        for (at, value) in [(18, machine), (32, 64), (54, 56), (56, 1), (64, segment)] {
            bytes[at] = value;
        }
        [bytes, strings.into()].concat()
    }

    #[test]
    fn only_a_dynamic_executable_needs_glibc() {
        let (old, new) = ("GLIBC_2.2.5\0GLIBC_2.35\0", "GLIBC_2.36\0GLIBC_2.4\0");
        assert_eq!(misfit(&elf(62, 3, old)), None);
        assert_eq!(misfit(&elf(62, 3, new)), Some(Misfit::NewerGlibc(36)));
        assert_eq!(misfit(&elf(62, 1, new)), None);
        assert_eq!(misfit(&elf(183, 3, old)), Some(Misfit::OtherProcessor));
        assert_eq!(misfit(b"\xcf\xfa\xed\xfe"), Some(Misfit::NotLinux));
    }
}
