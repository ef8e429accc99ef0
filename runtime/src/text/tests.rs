use std::collections::HashSet;

use pretty_assertions::assert_eq;

use super::{search::*, show::*, unicode::*, *};
use crate::{
    status::leaf_status,
    testing::{Random, live_bytes, on_both_heaps},
};

#[test]
fn random_operations_agree_with_rust_and_leak_nothing() {
    on_both_heaps(|| {
        let mut random = Random(7);
        let mut strings = vec![(Text::default(), String::new()); 6];
        for _ in 0..40_000 {
            let (target, source) = (random.below(6), random.below(6));
            let (other, other_model) = strings[source].clone();
            let (text, model) = &mut strings[target];
            // SAFETY: each entry owns one count, and all the text is ASCII.
            unsafe {
                let new = match random.below(6) {
                    0 | 1 if model.len() < 2000 => {
                        (leaf_append_text(*text, other), model.clone() + &other_model)
                    }
                    choice => {
                        let stop = random.below(other_model.len() + 1);
                        let start = random.below(stop + 1);
                        let new = match choice {
                            2 => (other.retained(), other_model),
                            3 => {
                                let copy = leaf_copy_text(other, start, stop);
                                (copy, other_model[start..stop].to_owned())
                            }
                            4 if other_model.len() < 100 => {
                                (leaf_repeat_text(other, stop % 5), other_model.repeat(stop % 5))
                            }
                            _ => {
                                let letters = &"abcdefghijklmnopqrst"[random.below(21)..];
                                (Text::new(letters), letters.to_owned())
                            }
                        };
                        text.release();
                        new
                    }
                };
                (*text, *model) = new;
            }
            for (text, model) in &strings {
                assert_eq!(text.as_str(), model);
                if model.len() <= LONGEST_INLINE {
                    let canonical = Text::new(model);
                    assert_eq!((text.low, text.high), (canonical.low, canonical.high));
                }
            }
        }
        // SAFETY: each entry owns one count.
        strings.into_iter().for_each(|(text, _)| unsafe { text.release() });
        assert_eq!(live_bytes(), 0);
    });
}

#[test]
fn appending_to_a_shared_string_seldom_copies() {
    let mut field = Text::default();
    let mut copies = 0;
    for _ in 0..100_000 {
        // SAFETY: the field keeps its count until the longer string replaces it.
        unsafe {
            let longer = leaf_append_text(field.retained(), Text::new("abc"));
            copies += usize::from(longer.buffer() != field.buffer());
            field.release();
            field = longer;
        }
    }
    assert_eq!(field.as_str(), "abc".repeat(100_000));
    assert!(copies < 30, "{copies}");
}

#[test]
fn searching_and_comparing_go_by_bytes() {
    let [text, an, empty] = ["a banana, a bandana", "an", ""].map(Text::new);
    assert_eq!([0, 4, 17].map(|from| leaf_find_text(text, an, from)), [3, 5, -1]);
    assert_eq!([0, 9].map(|from| leaf_find_text(text, Text::new(","), from)), [8, -1]);
    assert_eq!(leaf_find_text(empty, empty, 0), 0);
    assert_eq!([3, 4, usize::MAX].map(|at| leaf_has_text_at(text, an, at)), [true, false, false]);
    assert_eq!([text, an, empty].map(|other| leaf_compare_text(text, other)), [0, -1, 1]);
}

#[test]
fn every_byte_and_the_length_reach_the_hash() {
    let mut hashes = HashSet::new();
    for length in 16..70 {
        for changed in 0..=length {
            let text: String =
                (0..length).map(|at| if at == changed { 'b' } else { 'a' }).collect();
            assert!(hashes.insert(leaf_hash_text(Text::new(&text))), "{text}");
        }
    }
}

#[test]
fn case_and_white_space_follow_unicode() {
    assert_eq!(leaf_upper_text(Text::new("maß")).as_str(), "MASS");
    assert_eq!(leaf_upper_text(Text::new("fifteen bytes..")).as_str(), "FIFTEEN BYTES..");
    assert_eq!(leaf_lower_text(Text::new("ΟΔΟΣ, A LONG ROAD")).as_str(), "οδος, a long road");
    let spaced = Text::new("\u{2003} é\u{a0}");
    assert_eq!((leaf_skip_space(spaced, 0), leaf_skip_word(spaced, 4)), (4, 6));
}

#[test]
fn only_scalar_values_are_characters() {
    assert_eq!((leaf_code_point_text(0x20ac).as_str(), leaf_status()), ("€", 0));
    for code_point in [-1, 0xd800, 0x11_0000, (1 << 32) + 65] {
        assert_eq!((leaf_code_point_text(code_point).as_str(), leaf_status()), ("", 1));
    }
}

#[test]
fn quoting_escapes_what_source_would() {
    assert_eq!(leaf_quote_text(Text::new("é\"\\\n\r\t\0")).as_str(), r#""é\"\\\n\r\t\0""#);
}

#[test]
fn an_object_can_be_shown_again_only_once_it_is_finished() {
    assert_eq!([1, 2, 1].map(|address| leaf_enter_text(address)), [true, true, false]);
    leaf_leave_text();
    assert_eq!([2, 1].map(|address| leaf_enter_text(address)), [true, false]);
}
