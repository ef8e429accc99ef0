//! Documentation as one page of Markdown.

use crate::Module;
use crate::comment::summary;
use crate::outline::Item;

pub fn markdown(title: &str, introduction: &str, modules: &[Module]) -> String {
    let mut page =
        format!("# {title}\n\n{}| module | about |\n|---|---|\n", paragraph(introduction));
    for Module { name, comment, .. } in modules {
        let anchor = name.replace('.', "").to_lowercase();
        page += &format!("| [`{name}`](#{anchor}) | {} |\n", summary(comment).replace('|', "\\|"));
    }
    for module in modules {
        page += &format!("\n## {}\n\n{}", module.name, paragraph(&module.comment));
        let (types, values): (Vec<_>, Vec<_>) = module.items.iter().partition(|item| item.is_type);
        page.extend(values.into_iter().map(list_entry));
        for Item { name, signature, comment, members, .. } in types {
            page.truncate(page.trim_end().len());
            page += &format!("\n\n### {name}\n\n`{signature}`\n\n{}", paragraph(comment));
            page.extend(members.iter().map(list_entry));
        }
        page.truncate(page.trim_end().len());
        page.push('\n');
    }
    page
}

fn paragraph(text: &str) -> String {
    if text.is_empty() { String::new() } else { format!("{text}\n\n") }
}

fn list_entry(Item { signature, comment, .. }: &Item) -> String {
    let mut entry = format!("- `{signature}`{}\n", if comment.is_empty() { "" } else { "\\" });
    entry.extend(comment.lines().map(|line| format!("  {line}").trim_end().to_owned() + "\n"));
    entry
}
