//! The methods of `str`, on both sides of the length at which a string moves to the heap.

use fastrand::Rng;

use super::Script;

/// Letters of each width, some whose case depends on or changes what is around them, and spaces.
const ALPHABETS: [&str; 4] =
    ["ab", "ab \n\r\t\0", "aZéß İΣσǆ€🍃\u{a0}\u{2003}\u{85}\u{301}", "a\r\n"];

pub(super) fn script(random: &mut Rng) -> Script {
    let mut script = Script::new(include_str!("text.leaf"));
    for alphabet in ALPHABETS.iter().cycle().take(2000) {
        let letters: Vec<char> = alphabet.chars().collect();
        let strings = [0..40, 1..4, 0..20].map(|lengths| {
            let length = random.usize(lengths);
            String::from_iter((0..length).map(|_| letters[random.usize(..letters.len())]))
        });
        let encode = |text: &String| text.chars().map(|it| format!("{} ", it as u32)).collect();
        script.give(strings.iter().map(encode).collect::<Vec<String>>().join(","));
        expect_results(&mut script, strings.each_ref().map(String::as_str));
    }
    script
}

fn expect_results(script: &mut Script, [text, part, other]: [&str; 3]) {
    script.expect_value((text.len(), text.is_empty(), text == other, text.cmp(other)));
    let found = text.find(part);
    script.expect_value((found.is_some(), text.starts_with(part), text.ends_with(part), found));
    let (after, before) = (text.strip_prefix(part), text.strip_suffix(part));
    script.expect_value((after.map(str::as_bytes), before.map(str::as_bytes)));

    let mut expect_pieces = |pieces: Vec<&str>| {
        script.expect_value(Vec::from_iter(pieces.into_iter().map(str::as_bytes)));
    };
    let (upper, lower) = (text.to_uppercase(), text.to_lowercase());
    expect_pieces(vec![text.trim(), text.trim_start(), text.trim_end(), &upper, &lower]);
    let joined = format!("{text}{other}");
    expect_pieces(vec![&joined, &text.repeat(part.len()), &text.replace(part, other)]);
    expect_pieces(text.split(part).collect());
    expect_pieces(text.split_whitespace().collect());
    expect_pieces(text.lines().collect());

    script.expect_value(Vec::from_iter(text.chars().map(u32::from)));
    script.expect_value(text.get(..text.len() / 2).map(str::as_bytes));
    script.expect_value(true);
}
