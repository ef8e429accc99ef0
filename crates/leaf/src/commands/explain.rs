//! `leaf explain`

use leaf_diagnostics::{EXPLANATIONS, Explanation};
use leaf_driver::{Error, Output, Result};

use crate::Exit;

pub(crate) fn explain(topic: Option<&str>) -> Result<Exit> {
    let text = match topic {
        None => EXPLANATIONS.iter().map(summary).collect(),
        Some(topic) => page(leaf_diagnostics::explain(topic).ok_or_else(|| {
            let help = "`leaf explain` alone lists them all";
            Error::with_help(format!("there is no error or warning called `{topic}`"), help)
        })?),
    };
    Output::Stdout.write(text.as_bytes(), false)?;
    Ok(Exit::Success)
}

fn summary(explanation: &Explanation) -> String {
    let title = explanation.text.lines().next().unwrap_or_default().trim_start_matches("# ");
    format!("{}: {title}\n", explanation.topic)
}

/// The page as plain text: each program is indented under a word that says if it is the wrong one.
fn page(explanation: &Explanation) -> String {
    let mut text = summary(explanation);
    let mut indent = "";
    for line in explanation.text.lines().skip(1) {
        match line {
            "```leaf,wrong" | "```leaf" => {
                text += if line == "```leaf" { "Right:\n\n" } else { "Wrong:\n\n" };
                indent = "    ";
            }
            "```" => indent = "",
            "" => text += "\n",
            _ => text += &format!("{indent}{line}\n"),
        }
    }
    text
}
