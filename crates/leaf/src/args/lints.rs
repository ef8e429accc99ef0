//! `--allow`, `--warn` and `--deny`. The last to name a warning wins, and clap's derive does not
//! keep the order between options, so these are declared by hand.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Command};
use leaf_diagnostics::Lint;
use leaf_driver::{Level, LintLevels};

const HEADING: &str = "Warnings (`leaf explain` lists them)";
const DENY_WARNINGS: &str = "deny-warnings";

pub(crate) struct LintArgs {
    pub(crate) levels: LintLevels,
}

impl clap::Args for LintArgs {
    fn augment_args(command: Command) -> Command {
        let option = |level: Level| {
            Arg::new(level.name())
                .long(level.name())
                .value_name("NAME")
                .action(ArgAction::Append)
                .value_delimiter(',')
                .value_parser(PossibleValuesParser::new(Lint::ALL.map(Lint::name)))
                .hide_possible_values(true)
                .help_heading(HEADING)
                .help(match level {
                    Level::Allow => "Turn a warning off",
                    Level::Warn => "Turn a warning on",
                    Level::Deny => "Make a warning an error",
                })
        };
        let deny_warnings = Arg::new(DENY_WARNINGS)
            .long(DENY_WARNINGS)
            .action(ArgAction::SetTrue)
            .help_heading(HEADING)
            .help("Make every warning that is on an error");
        command.args(Level::ALL.map(option)).arg(deny_warnings)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for LintArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut choices = Vec::new();
        for level in Level::ALL {
            let places = matches.indices_of(level.name()).into_iter().flatten();
            let names = matches.get_many::<String>(level.name()).into_iter().flatten();
            let lints = names.filter_map(|name| Lint::from_name(name));
            choices.extend(places.zip(lints).map(|(place, lint)| (place, lint, level)));
        }
        choices.sort_by_key(|&(place, ..)| place);
        let mut levels = LintLevels::default();
        levels.chosen.extend(choices.into_iter().map(|(_, lint, level)| (lint, level)));
        levels.deny_warnings = matches.get_flag(DENY_WARNINGS);
        Ok(LintArgs { levels })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
