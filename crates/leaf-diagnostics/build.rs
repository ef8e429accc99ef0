//! Gathers `explanations/*.md` into a table, so that adding a page needs no other edit.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=explanations");
    let mut topics = Vec::new();
    for entry in fs::read_dir("explanations")? {
        let name = PathBuf::from(entry?.file_name());
        topics.extend(name.to_str().and_then(|name| name.strip_suffix(".md")).map(str::to_owned));
    }
    topics.sort();

    let mut table = String::from("&[\n");
    for topic in topics {
        let text = fs::read_to_string(format!("explanations/{topic}.md"))?;
        table += &format!("    Explanation {{ topic: {topic:?}, text: {text:?} }},\n");
    }
    let out_dir = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&out_dir).join("explanations.rs"), table + "]\n")
}
