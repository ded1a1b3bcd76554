pub fn brute(text: &[u8], pattern: &[u8]) -> Vec<usize> {
    text.windows(pattern.len())
        .enumerate()
        .filter(|(_, window)| *window == pattern)
        .map(|(index, _)| index)
        .collect()
}

fn hash(bytes: &[u8], base: u64, modulus: u64) -> u64 {
    bytes.iter().fold(0, |acc, &b| (acc * base + u64::from(b)) % modulus)
}

pub fn rabin(text: &[u8], pattern: &[u8], base: u64, modulus: u64) -> Vec<usize> {
    let width = pattern.len();
    if text.len() < width {
        return vec![];
    }
    let mut power = 1;
    for _ in 0..width - 1 {
        power = power * base % modulus;
    }
    let target = hash(pattern, base, modulus);
    let mut rolling = hash(&text[..width], base, modulus);
    let mut hits = vec![];
    let mut start = 0;
    loop {
        let end = start + width;
        if rolling == target && text[start..end] == *pattern {
            hits.push(start);
        }
        if end == text.len() {
            break;
        }
        let leaving = u64::from(text[start]) * power % modulus;
        rolling = (rolling + modulus - leaving) % modulus;
        rolling = (rolling * base + u64::from(text[end])) % modulus;
        start += 1;
    }
    hits
}
