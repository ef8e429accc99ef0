//! The files that a program is made from, as a rule for Make, Ninja and their kin.

use std::path::Path;

use crate::Workspace;

impl Workspace {
    /// Each input also gets an empty rule, so that removing a file does not stop Make.
    pub fn dep_info(&self, targets: &[impl AsRef<Path>]) -> String {
        let targets: Vec<String> =
            targets.iter().map(|target| escape(&target.as_ref().to_string_lossy())).collect();
        let inputs: Vec<String> =
            self.inputs().into_iter().map(|file| escape(self.file_name(file))).collect();
        let empty_rules: String = inputs.iter().map(|input| format!("{input}:\n")).collect();
        format!("{}: {}\n\n{empty_rules}", targets.join(" "), inputs.join(" "))
    }
}

fn escape(path: &str) -> String {
    path.replace('$', "$$").replace(' ', "\\ ").replace('#', "\\#").replace(':', "\\:")
}
