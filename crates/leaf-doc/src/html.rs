//! Documentation as a static site, which works from a folder with no server.
//!
//! Every piece of the user's text reaches a page through [`escape`], and the search box sets only
//! text, never markup.

use std::collections::BTreeMap;

use serde_json::json;

use crate::Module;
use crate::comment::{escape, inline, summary, to_html};
use crate::outline::Item;

const KEYWORDS: &[&str] = &[
    "enum",
    "extern",
    "fn",
    "gen",
    "implements",
    "interface",
    "mut",
    "out",
    "pkg",
    "self",
    "struct",
    "type",
    "where",
];
const FIXED_PAGES: [&str; 3] = ["index.html", "search.js", "style.css"];
const MODULE_PREFIX: &str = "module-";

pub struct Page {
    /// A file's name, with no folder.
    pub name: String,
    pub contents: String,
}

/// Whether [`html`] could have made a file of this name.
pub fn is_page_name(name: &str) -> bool {
    FIXED_PAGES.contains(&name) || name.starts_with(MODULE_PREFIX) && name.ends_with(".html")
}

/// The first page is the one to open.
pub fn html(title: &str, introduction: &str, modules: &[Module]) -> Vec<Page> {
    let mut homes = BTreeMap::<&str, Vec<&str>>::new();
    for module in modules {
        for item in module.items.iter().filter(|item| item.is_type) {
            homes.entry(&item.name).or_default().push(&module.name);
        }
    }
    let site = Site { title, modules, homes };
    let style = include_str!("../assets/style.css").to_owned();
    let fixed = FIXED_PAGES.map(str::to_owned).into_iter();
    let fixed = fixed.zip([site.index(introduction), site.search_script(), style]);
    let own = modules.iter().map(|module| (page_name(&module.name), site.module(module)));
    fixed.chain(own).map(|(name, contents)| Page { name, contents }).collect()
}

/// A name that is the same as a file and as a URL.
fn page_name(module: &str) -> String {
    let spell = |c: char| match c {
        '.' | '_' | '-' => c.to_string(),
        _ if c.is_alphanumeric() => c.to_string(),
        _ => format!("~{:x}~", u32::from(c)),
    };
    format!("{MODULE_PREFIX}{}.html", module.chars().map(spell).collect::<String>())
}

struct Site<'a> {
    title: &'a str,
    modules: &'a [Module],
    /// The modules that have a type of each name.
    homes: BTreeMap<&'a str, Vec<&'a str>>,
}

impl Site<'_> {
    fn index(&self, introduction: &str) -> String {
        let row = |Module { name, comment, .. }: &Module| {
            let (link, about) = (link(&page_name(name), name), inline(&summary(comment)));
            format!("<tr><td><code>{link}</code></td><td>{about}</td></tr>\n")
        };
        let rows: String = self.modules.iter().map(row).collect();
        self.page(self.title, "", &format!("{}<table>\n{rows}</table>", to_html(introduction)))
    }

    fn module(&self, module: &Module) -> String {
        let contents = list(module.items.iter().map(|it| link(&format!("#{}", it.name), &it.name)));
        let items: String = module.items.iter().map(|it| self.item(module, it, &it.name)).collect();
        let body = to_html(&module.comment) + &items;
        self.page(&module.name, &format!("<h2>On this page</h2>{contents}"), &body)
    }

    fn item(&self, module: &Module, item: &Item, anchor: &str) -> String {
        let member =
            |member: &Item| self.item(module, member, &format!("{anchor}.{}", member.name));
        format!(
            "<section id=\"{}\"><code class=\"signature\">{}</code>{}{}</section>\n",
            escape(anchor),
            self.signature(module, item, anchor),
            to_html(&item.comment),
            item.members.iter().map(member).collect::<String>(),
        )
    }

    /// Marks the keywords, and links the item's own name and the types that it mentions.
    fn signature(&self, module: &Module, item: &Item, anchor: &str) -> String {
        let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
        let mut is_named = false;
        let mut html = String::new();
        for piece in item.signature.split_inclusive(|c| !is_in_word(c)) {
            let word = piece.trim_end_matches(|c| !is_in_word(c));
            html += &if !is_named && word == item.name {
                is_named = true;
                format!("<b>{}</b>", link(&format!("#{anchor}"), word))
            } else if KEYWORDS.contains(&word) {
                format!("<span class=\"keyword\">{word}</span>")
            } else if let Some(home) = self.home(word, module) {
                link(&format!("{}#{word}", page_name(home)), word)
            } else {
                escape(word)
            };
            html += &escape(&piece[word.len()..]);
        }
        html
    }

    /// The module whose type a name must mean: this one, or else the only one that has such a type.
    fn home(&self, name: &str, module: &Module) -> Option<&str> {
        let homes = self.homes.get(name)?;
        homes.iter().copied().find(|&home| home == module.name || homes.len() == 1)
    }

    fn page(&self, heading: &str, contents: &str, body: &str) -> String {
        format!(
            include_str!("../assets/page.html"),
            title = escape(self.title),
            heading = escape(heading),
            contents = contents,
            modules = list(self.modules.iter().map(|it| link(&page_name(&it.name), &it.name))),
            body = body,
        )
    }

    /// The index is in the script, since a page that is opened as a file may fetch no other.
    fn search_script(&self) -> String {
        let mut index = Vec::new();
        for module in self.modules {
            let mut add = |name: &str, anchor: &str, comment: &str| {
                let (url, about) =
                    (format!("{}#{anchor}", page_name(&module.name)), summary(comment));
                index.push(
                    json!({ "name": name, "module": module.name, "url": url, "about": about }),
                );
            };
            add(&module.name, "", &module.comment);
            for item in &module.items {
                add(&item.name, &item.name, &item.comment);
                for member in &item.members {
                    let path = format!("{}.{}", item.name, member.name);
                    add(&path, &path, &member.comment);
                }
            }
        }
        let index = json!(index).to_string().replace('<', "\\u003c");
        format!("const INDEX = {index};\n{}", include_str!("../assets/search.js"))
    }
}

fn link(url: &str, text: &str) -> String {
    format!("<a href=\"{}\">{}</a>", escape(url), escape(text))
}

fn list(entries: impl Iterator<Item = String>) -> String {
    format!("<ul>{}</ul>", entries.map(|entry| format!("<li>{entry}</li>")).collect::<String>())
}
