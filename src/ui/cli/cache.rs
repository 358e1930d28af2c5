//! `thence cache clear`.

use clap::{ArgMatches, Command};

use super::process;
use crate::base::cache::Cache;

pub fn command() -> Command {
    Command::new("cache")
        .about("Manage the cache of native code")
        .subcommand_required(true)
        .disable_help_subcommand(true)
        .subcommand(Command::new("clear").about("Remove every entry"))
}

pub fn run(_: &ArgMatches) -> ! {
    match Cache::open().map_or(Ok(0), |cache| cache.clear()) {
        Ok(1) => process::print_and_exit("Removed 1 entry from the cache.\n"),
        Ok(count) => process::print_and_exit(&format!("Removed {count} entries from the cache.\n")),
        Err(error) => process::fail(1, format_args!("cannot clear the cache: {error}")),
    }
}
