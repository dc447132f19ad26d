//! Small changes to text, most of which keep its grammar so that they reach past the parser.

use std::ops::Range;

use fastrand::Rng;

const NUMBERS: [&str; 18] = [
    "0",
    "0.",
    "-0.",
    "1",
    "-1",
    "1.",
    "-1.",
    "0.5",
    "2",
    "3",
    "180",
    "1.E-9",
    "1.E-300",
    "1.E9",
    "1.E300",
    "1e999",
    "4294967296",
    "99999999999999999999",
];

const PUNCTUATION: [&str; 26] = [
    "(", ")", "[", "]", "{", "}", ",", ";", "\"", "'", "#", "$", "*", "/", "^", "-", "=", "<", ".", "\n", "\r", "\t",
    "\0", "é", "nan", "\\X2\\",
];

/// One of the samples with up to three changes, all decided by the seed.
pub fn case(samples: &[Vec<u8>], seed: u64) -> Vec<u8> {
    let mut random = Rng::with_seed(seed);
    let mut text = samples[random.usize(..samples.len())].clone();
    for _ in 0..random.usize(1..=3) {
        let other = &samples[random.usize(..samples.len())];
        let (place, new) = change(&text, other, &mut random);
        text.splice(place, new);
    }
    text
}

/// A part of `text` and what to put there.
fn change(text: &[u8], other: &[u8], random: &mut Rng) -> (Range<usize>, Vec<u8>) {
    let at = random.usize(..=text.len());
    let near = at..text.len().min(at + random.usize(..12));
    let mut swap =
        |class: fn(&u8) -> bool, from: &[u8]| (run(text, class, random), from[run(from, class, random)].to_vec());
    let (number, word, line) = (swap(is_numeric, text), swap(is_word, other), swap(|&byte| byte != b'\n', other));
    match random.u8(..20) {
        0..5 => (number.0, NUMBERS[random.usize(..NUMBERS.len())].into()),
        5..10 => number,
        10..13 => word,
        13 => line,
        14 => (line.0, Vec::new()),
        15 => (at..at, PUNCTUATION[random.usize(..PUNCTUATION.len())].into()),
        16 => (near, Vec::new()),
        17 => (at..at, text[near].repeat(1 << random.u8(..12))),
        18 => (near, vec![random.u8(..)]),
        _ => (at..text.len(), Vec::new()),
    }
}

/// The first whole run of bytes of one class from a random place on; empty if there is none.
fn run(text: &[u8], class: fn(&u8) -> bool, random: &mut Rng) -> Range<usize> {
    let from = random.usize(..=text.len());
    let Some(inside) = text[from..].iter().position(class).map(|skip| from + skip) else { return from..from };
    let before = text[..inside].iter().rev().take_while(|byte| class(byte)).count();
    inside - before..inside + text[inside..].iter().take_while(|byte| class(byte)).count()
}

fn is_numeric(byte: &u8) -> bool {
    byte.is_ascii_digit() || *byte == b'.'
}

fn is_word(byte: &u8) -> bool {
    byte.is_ascii_alphabetic() || *byte == b'_'
}
