//! The text of a comment as HTML.
//!
//! A comment has paragraphs, lists whose items start with `- `, fenced code, and code between
//! backquotes. All else is plain text, so a comment can put neither markup nor a link in a page.

pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(crate) fn to_html(comment: &str) -> String {
    let is_fence = |line: &&str| line.starts_with("```");
    let is_item = |line: &&str| line.starts_with("- ");
    let mut html = String::new();
    let mut lines = comment.lines().peekable();
    while let Some(first) = lines.next() {
        if is_fence(&first) {
            let code: Vec<_> = lines.by_ref().take_while(|line| !is_fence(line)).collect();
            html += &format!("<pre><code>{}</code></pre>", escape(&code.join("\n")));
        } else if !first.trim().is_empty() {
            let goes_on =
                |line: &&str| !(line.trim().is_empty() || is_fence(line) || is_item(line));
            let mut text = first.to_owned();
            while let Some(line) = lines.next_if(goes_on) {
                text.extend([" ", line.trim()]);
            }
            html += &match text.strip_prefix("- ") {
                Some(item) => format!("<ul><li>{}</li></ul>", inline(item)),
                None => format!("<p>{}</p>", inline(&text)),
            };
        }
    }
    html.replace("</ul><ul>", "")
}

pub(crate) fn inline(mut text: &str) -> String {
    let mut html = String::new();
    while let Some((before, rest)) = text.split_once('`')
        && let Some((code, after)) = rest.split_once('`')
    {
        html += &format!("{}<code>{}</code>", escape(before), escape(code));
        text = after;
    }
    html + &escape(text)
}

/// The first paragraph, on one line.
pub(crate) fn summary(comment: &str) -> String {
    let lines = comment.lines().take_while(|line| !line.is_empty() && !line.starts_with("```"));
    lines.collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use pretty_assertions::assert_eq;

    use super::*;

    #[test]
    fn each_kind_of_block_is_escaped() {
        let comment =
            "A <b>\nand `x<y` `\n\n- one &\n  more\n- two\n```leaf\nif a < b\n\n  c\n```\nEnd";
        let expected = "<p>A &lt;b&gt; and <code>x&lt;y</code> `</p>\
            <ul><li>one &amp; more</li><li>two</li></ul>\
            <pre><code>if a &lt; b\n\n  c</code></pre><p>End</p>";
        assert_eq!(to_html(comment), expected);
    }
}
