//! Finding the name that a misspelt one was meant to be.

/// The candidate closest to `name`, within about a third of its length in edits. A difference
/// of case or of underscores alone is closest of all. Ties go to the first in alphabetical order,
/// so the order of the candidates does not matter.
pub fn nearest_name<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let limit = name.chars().count() / 3;
    let folded = fold(name);
    candidates
        .into_iter()
        .filter(|&candidate| candidate != name && !candidate.is_empty())
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= name.len() / 2 + 1)
        .filter_map(|candidate| Some((distance(&folded, &fold(candidate), limit)?, candidate)))
        .min()
        .map(|(_, candidate)| candidate)
}

fn fold(name: &str) -> Vec<char> {
    name.chars().filter(|&c| c != '_').flat_map(char::to_lowercase).collect()
}

/// The fewest insertions, deletions, replacements and swaps of neighbours, if within `limit`.
fn distance(a: &[char], b: &[char], limit: usize) -> Option<usize> {
    const LONGEST_COMPARED: usize = 64;
    if a.len().abs_diff(b.len()) > limit || a.len() > LONGEST_COMPARED {
        return None;
    }
    let mut before_last = vec![0; b.len() + 1];
    let mut last: Vec<usize> = (0..=b.len()).collect();
    let mut row = last.clone();
    for i in 1..=a.len() {
        row[0] = i;
        for j in 1..=b.len() {
            let replace = last[j - 1] + usize::from(a[i - 1] != b[j - 1]);
            row[j] = replace.min(last[j] + 1).min(row[j - 1] + 1);
            if i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1] {
                row[j] = row[j].min(before_last[j - 2] + 1);
            }
        }
        std::mem::swap(&mut before_last, &mut last);
        std::mem::swap(&mut last, &mut row);
    }
    Some(last[b.len()]).filter(|&edits| edits <= limit)
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::nearest_name;

    #[test]
    fn finds_slips_of_the_keyboard() {
        assert_eq!(nearest_name("pritnln", ["print", "println"]), Some("println"));
        assert_eq!(nearest_name("to_list", ["toSet", "toList"]), Some("toList"));
        assert_eq!(nearest_name("cat", ["hat", "bat"]), Some("bat"));
    }

    #[test]
    fn proposes_nothing_far_away() {
        assert_eq!(nearest_name("x", ["y"]), None);
        assert_eq!(nearest_name("width", ["height"]), None);
    }
}
