use pretty_assertions::assert_eq;
use serde_json::json;

use super::*;
use crate::{Code, FileId, Lint, Span, TextRange, TextSize};

const PLAIN: Format = Format::Human { colour: false };
const MAIN: &str = "use shop\ncafé = 1\ncafé = shop.price\n";
const SHOP: &str = "price = 2\n";

/// The span of the last `needle` in a file.
fn span(file: u32, text: &str, needle: &str) -> Span {
    let start = TextSize::new(text.rfind(needle).unwrap() as u32);
    Span { file: FileId(file), range: TextRange::at(start, TextSize::of(needle)) }
}

fn rendered(diagnostic: &Diagnostic, main: &str, format: Format) -> String {
    let mut sources = Sources::default();
    sources.insert(FileId(0), "main.leaf", main);
    sources.insert(FileId(1), "shop.leaf", SHOP);
    render(diagnostic, &sources, format)
}

fn private_price() -> Diagnostic {
    Diagnostic::error(Code(7), span(0, MAIN, "price"), "`price` is private")
        .with_label("used here")
        .with_secondary(span(1, SHOP, "price"), "declared here")
        .with_help("items are private by default")
        .with_fix("export it", span(1, SHOP, "price"), "pub price")
}

#[test]
fn people_see_every_label_help_and_fix() {
    let expected = "\
error[E0007]: `price` is private
 --> main.leaf:3:13
  |
3 | café = shop.price
  |             ^^^^^ used here
  |
 ::: shop.leaf:1:1
  |
1 | price = 2
  | ----- declared here
  |
  = help: items are private by default
help: export it
 --> shop.leaf:1:1
  |
1 | pub price = 2
  | +++";
    assert_eq!(rendered(&private_price(), MAIN, PLAIN), expected);
}

#[test]
fn the_short_form_is_one_line() {
    let diagnostic = Diagnostic::lint(Lint::EmptyBlock, span(0, MAIN, "price"), "a\nb\x1b");
    let expected = "main.leaf:3:13: warning[empty-block]: a b ";
    assert_eq!(rendered(&diagnostic, MAIN, Format::Short), expected);
}

#[test]
fn json_carries_spans_and_fixes() {
    let line = rendered(&private_price(), MAIN, Format::Json);
    let at = |line, column| json!({"line": line, "column": column});
    let expected = json!({
        "severity": "error",
        "code": "E0007",
        "message": "`price` is private",
        "spans": [
            {"file": "main.leaf", "start": at(3, 13), "end": at(3, 18),
             "primary": true, "label": "used here"},
            {"file": "shop.leaf", "start": at(1, 1), "end": at(1, 6),
             "primary": false, "label": "declared here"},
        ],
        "helps": ["items are private by default"],
        "fixes": [{"message": "export it", "edits": [
            {"file": "shop.leaf", "start": at(1, 1), "end": at(1, 6), "replacement": "pub price"},
        ]}],
        "rendered": rendered(&private_price(), MAIN, PLAIN),
    });
    assert_eq!(serde_json::from_str::<serde_json::Value>(&line).unwrap(), expected);
}

#[test]
fn a_long_line_is_shown_in_part_with_its_true_column() {
    let text = format!("xs = [{}oops, {}]\n", "1, ".repeat(50_000), "2, ".repeat(50_000));
    let diagnostic = Diagnostic::error(Code(7), span(0, &text, "oops"), "unknown name")
        .with_secondary(span(0, &text, "xs"), "in this list")
        .with_fix("remove it", span(0, &text, "oops, "), "");
    let expected = "\
error[E0007]: unknown name
 --> main.leaf:1:150007
  |
  |
1 | ... 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, oops, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2,...
  |                                            ^^^^
 --> main.leaf:1:1
  |
1 | xs = [1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, ...
  | -- in this list
help: remove it";
    assert_eq!(rendered(&diagnostic, &text, PLAIN), expected);
}

#[test]
fn every_range_renders_even_at_the_edges() {
    for text in ["", "\n", "é\n\n🍃", "a\n", &format!("{}\n", "é".repeat(121))] {
        let end = text.len() as u32 + 2;
        let offsets = || (0..=end).filter(|&offset| offset < 10 || offset + 6 > end);
        for (start, stop) in offsets().flat_map(|a| offsets().map(move |b| (a.min(b), a.max(b)))) {
            let span = Span { file: FileId(0), range: TextRange::new(start.into(), stop.into()) };
            let diagnostic = Diagnostic::error(Code(7), span, "here").with_fix("try", span, "x\n");
            assert!(rendered(&diagnostic, text, PLAIN).contains("--> main.leaf:"));
        }
    }
}
