//! Keeps the password of a broker's URL out of messages, wherever on the command line it is typed.

use std::ffi::OsString;

/// The only option whose value may hold credentials. Its reader never shows them.
const BROKER_OPTION: &str = "--nats";
const BROKER_SCHEMES: [&str; 4] = ["nats://", "tls://", "ws://", "wss://"];

/// An argument with all between its scheme, or its start, and its last `@` struck out.
fn masked(argument: &OsString) -> OsString {
    let text = argument.to_string_lossy();
    let Some((before, host)) = text.rsplit_once('@') else { return argument.clone() };
    let option = before.find('=').filter(|_| before.starts_with('-')).map_or(0, |sign| sign + 1);
    // A password may hold anything, so only a word at the very start is a scheme.
    let is_scheme = |&end: &usize| before[option..option + end].chars().all(|letter| letter.is_ascii_alphabetic());
    let scheme = before[option..].find("://").filter(is_scheme).map_or(0, |end| end + "://".len());
    format!("{}***@{host}", &before[..option + scheme]).into()
}

/// For a message about their usage, which may quote any of them.
pub(super) fn mask_all(arguments: &[OsString]) -> Vec<OsString> {
    arguments.iter().map(masked).collect()
}

/// A broker's URL in any other place than its own is a slip, and would be quoted as a file's or a run's name.
pub(super) fn mask_misplaced(arguments: &[OsString]) -> Vec<OsString> {
    let mask = |(place, argument): (usize, &OsString)| {
        let text = argument.to_string_lossy().to_lowercase();
        let (option, value) = text.split_once('=').filter(|_| text.starts_with('-')).unwrap_or(("", &text));
        let is_in_place = option == BROKER_OPTION || place > 0 && arguments[place - 1] == BROKER_OPTION;
        let is_url = BROKER_SCHEMES.iter().any(|scheme| value.starts_with(scheme));
        if is_url && !is_in_place { masked(argument) } else { argument.clone() }
    };
    arguments.iter().enumerate().map(mask).collect()
}
