use std::env;
use std::fs;

fn brute(text: &[u8], pattern: &[u8]) -> Vec<usize> {
    let mut shifts = Vec::new();
    if pattern.len() > text.len() {
        return shifts;
    }
    for s in 0..=text.len() - pattern.len() {
        let mut j = 0;
        while j < pattern.len() && text[s + j] == pattern[j] {
            j += 1;
        }
        if j == pattern.len() {
            shifts.push(s);
        }
    }
    shifts
}

fn rabin_karp(text: &[u8], pattern: &[u8], d: i64, q: i64) -> (Vec<usize>, u32) {
    let (n, m) = (text.len(), pattern.len());
    let mut shifts = Vec::new();
    let mut spurious = 0;
    if m > n {
        return (shifts, spurious);
    }
    let mut h: i64 = 1;
    for _ in 1..m {
        h = (h * d) % q;
    }
    let mut p: i64 = 0;
    let mut t: i64 = 0;
    for i in 0..m {
        p = (d * p + pattern[i] as i64) % q;
        t = (d * t + text[i] as i64) % q;
    }
    for s in 0..n - m + 1 {
        if p == t {
            if &text[s..s + m] == pattern {
                shifts.push(s);
            } else {
                spurious += 1;
            }
        }
        if s + m < n {
            t = (d * (t - text[s] as i64 * h) + text[s + m] as i64).rem_euclid(q);
        }
    }
    (shifts, spurious)
}

fn main() {
    let args: Vec<String> = env::args().collect();
    let text = fs::read(&args[2]).unwrap();
    let pattern = fs::read(&args[3]).unwrap();
    match args[1].as_str() {
        "brute" => {
            for s in brute(&text, &pattern) {
                println!("{}", s);
            }
        }
        _ => {
            let d = args[4].parse().unwrap();
            let q = args[5].parse().unwrap();
            let (shifts, spurious) = rabin_karp(&text, &pattern, d, q);
            for s in shifts {
                println!("{}", s);
            }
            println!("spurious {}", spurious);
        }
    }
}
