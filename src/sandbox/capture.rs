//! Keeps what a job prints, in bounded memory.

/// Bytes kept from each end of standard error.
const KEPT: usize = 32 * 1024;

/// Stands where the middle of a long standard error was.
const GAP: &[u8] = b"\n[...]\n";

/// Standard output, up to its limit.
pub struct Output {
    pub bytes: Vec<u8>,
    limit: usize,
    pub overflowed: bool,
}

impl Output {
    pub fn new(limit: u64) -> Self {
        let limit = usize::try_from(limit).unwrap_or(usize::MAX);
        Self { bytes: Vec::new(), limit, overflowed: false }
    }

    pub fn push(&mut self, bytes: &[u8]) {
        let room = self.limit - self.bytes.len();
        self.overflowed |= bytes.len() > room;
        self.bytes.extend_from_slice(&bytes[..bytes.len().min(room)]);
    }
}

/// The start and the end of a stream: a compiler's first errors, and a program's last words.
#[derive(Default)]
pub struct Ends {
    head: Vec<u8>,
    tail: Vec<u8>,
    dropped: bool,
}

impl Ends {
    pub fn push(&mut self, bytes: &[u8]) {
        let (head, rest) = bytes.split_at(bytes.len().min(KEPT - self.head.len()));
        self.head.extend_from_slice(head);
        self.tail.extend_from_slice(rest);
        // Trimming only now and then keeps the copying linear.
        if self.tail.len() > 4 * KEPT {
            self.trim();
        }
    }

    fn trim(&mut self) {
        let excess = self.tail.len().saturating_sub(KEPT);
        self.dropped |= excess > 0;
        self.tail.drain(..excess);
    }

    pub fn into_bytes(mut self) -> Vec<u8> {
        self.trim();
        [&self.head[..], if self.dropped { GAP } else { &[] }, &self.tail].concat()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn output_may_reach_its_limit_but_not_pass_it() {
        let mut output = Output::new(4);
        output.push(b"ab");
        output.push(b"cd");
        assert!(!output.overflowed);
        output.push(b"e");
        assert!(output.overflowed);
        assert_eq!(output.bytes, b"abcd");
    }

    #[test]
    fn ends_equal_those_of_the_whole_stream() {
        for length in [0, 1, KEPT, 2 * KEPT, 2 * KEPT + 1, 11 * KEPT + 7] {
            let stream: Vec<u8> = (0..length).map(|i| (i % 251) as u8).collect();
            let expected = match length > 2 * KEPT {
                true => [&stream[..KEPT], GAP, &stream[length - KEPT..]].concat(),
                false => stream.clone(),
            };
            for piece in [777, KEPT, 20 * KEPT] {
                let mut ends = Ends::default();
                stream.chunks(piece).for_each(|chunk| ends.push(chunk));
                assert!(ends.tail.len() <= 4 * KEPT);
                assert!(ends.into_bytes() == expected, "{length} bytes in pieces of {piece}");
            }
        }
    }
}
