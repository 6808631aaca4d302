//! Finds the files of a Marxan project, and goes through its settings.

use std::path::{Path, PathBuf};

use ateam::input::{Input, MOST_COST, Source, excerpt};
use ateam::{Error, Result};

/// Each table's key in `input.dat`, the option that may name it, and its usual names.
const TABLES: [(&str, &str, &[&str]); 3] = [
    ("PUNAME", "sets", &["pu"]),
    ("SPECNAME", "elements", &["spec"]),
    ("PUVSPRNAME", "", &["puvspr", "puvsp", "puvspr2"]),
];

const BOUNDARY_STEMS: [&str; 3] = ["bound", "bounds", "boundary"];

pub(super) struct Project {
    pub units: Source,
    pub features: Source,
    pub amounts: Source,
    /// Targets for whole types of feature.
    pub blocks: Option<Source>,
    pub boundaries: Option<Source>,
    /// `None` where only a table was named, so that there are no settings.
    pub blm: Option<f64>,
    /// Why the boundaries cannot be priced, where the settings count them in a way that is not modelled.
    pub other_objective: Option<Error>,
}

/// Of a key that is given twice, Marxan takes the last value.
fn setting<'a>(source: &'a Source, key: &str) -> Option<&'a str> {
    source.text().lines().rev().find_map(|line| {
        line.trim().strip_prefix(key).filter(|rest| rest.starts_with(char::is_whitespace)).map(str::trim)
    })
}

/// Whether a setting is there, and is not zero.
fn is_on(source: &Source, key: &str) -> bool {
    setting(source, key)
        .is_some_and(|value| value.split_whitespace().next().is_some_and(|number| number.parse() != Ok(0.0)))
}

fn is_named_as(source: &Source, stem: &str) -> bool {
    Path::new(source.name()).file_stem().is_some_and(|own| own == stem)
}

fn is_settings(source: &Source) -> bool {
    source.text().len() < 1 << 16 && setting(source, "PUNAME").is_some()
}

/// Windows does not mind the case of a name, so a project from there may spell it in two ways.
fn in_any_case(path: PathBuf) -> PathBuf {
    let Some((folder, name)) = path.parent().zip(path.file_name()).filter(|_| !path.exists()) else { return path };
    let folder = in_any_case(folder.to_owned());
    let entries = std::fs::read_dir(folder.join(".")).into_iter().flatten().flatten();
    let found = entries.map(|entry| entry.file_name()).find(|own| own.eq_ignore_ascii_case(name));
    found.map_or_else(|| path.clone(), |own| folder.join(own))
}

/// The folder that `INPUTDIR` names. Where that is a path on another computer, it is the longest end of the path
/// that leads from the settings to the table of units.
fn input_folder(home: &Path, named: &str, units: &str) -> PathBuf {
    let named = named.trim_matches('"').replace('\\', "/");
    let ends = named.match_indices('/').map(|(at, _)| named[at..].trim_start_matches('/'));
    let mut folders = [&*named].into_iter().chain(ends).chain([""]).map(|end| home.join(end));
    folders.find(|folder| in_any_case(folder.join(units)).exists()).unwrap_or_else(|| home.join(&named))
}

/// Marxan also splits cells at spaces.
fn delimited(input: &Input, source: Source) -> Source {
    let first = source.text().lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let is_spaced = !source.is_table() && !source.text().contains([',', ';', '\t']) && first.trim().contains(' ');
    if is_spaced { ateam_tables::with_commas(input, &source) } else { source }
}

/// Any of the three tables, or `input.dat`, may be named; the others lie beside it.
pub(super) fn open(input: &Input) -> Result<Project> {
    let named = input.source();
    let path = Path::new(named.name());
    let home = path.parent().unwrap_or(Path::new(""));
    let folder = input_folder(home, setting(named, "INPUTDIR").unwrap_or(""), setting(named, "PUNAME").unwrap_or(""));
    let adopted = |path: PathBuf| input.open(in_any_case(path)).map(|source| delimited(input, source));
    let beside = |stem: &str| folder.join(stem).with_extension(path.extension().unwrap_or_default());
    // A table with none of the other two names is that of the amounts.
    let own = TABLES.iter().position(|(.., stems)| is_named_as(named, stems[0])).unwrap_or(2);
    let table = |index: usize| {
        let (key, option, stems) = TABLES[index];
        match setting(named, key) {
            _ if input.option(option).is_some() => input.side_file(option),
            _ if index == own && !is_settings(named) => Ok(delimited(input, named.clone())),
            Some(file) => adopted(folder.join(file)),
            None => {
                adopted(stems.iter().map(|stem| beside(stem)).find(|path| path.exists()).unwrap_or(beside(stems[0])))
            }
        }
    };
    if is_on(named, "COSTTHRESH") {
        return Err(
            named.error("COSTTHRESH, a cost threshold, is not modelled; set it to 0, as every target is met in full")
        );
    }
    let parse_blm = |text: &str| {
        let blm = text.split_whitespace().next().and_then(|word| word.replace(',', ".").parse::<f64>().ok());
        blm.filter(|blm| (0.0..=MOST_COST).contains(blm))
            .ok_or_else(|| named.error(format!("BLM must be a number from 0 up, not `{}`", excerpt(text))))
    };
    let blm = is_settings(named)
        .then(|| setting(named, "BLM").or(setting(named, "CM")).map_or(Ok(0.0), parse_blm))
        .transpose()?;
    let boundary_file = match is_settings(named) {
        true => setting(named, "BOUNDNAME")
            .or(setting(named, "CONNECTIONNAME"))
            .filter(|file| !file.eq_ignore_ascii_case("null"))
            .map(|file| in_any_case(folder.join(file))),
        false => BOUNDARY_STEMS.into_iter().map(beside).find(|path| path.exists()),
    };
    // Marxan's own examples name a file that is not there, when the BLM is 0.
    let boundary_file = boundary_file.filter(|path| path.exists() || blm != Some(0.0));
    let boundaries = input
        .option("boundaries")
        .map(|_| input.side_file("boundaries"))
        .or_else(|| boundary_file.map(adopted))
        .transpose()?;
    let others = [
        ("ASYMMETRICCONNECTIVITY", "boundaries that count one way"),
        ("CONNECTIVITYIN", "a reward for the connections within the reserve"),
    ];
    let other_objective = others.into_iter().find(|(key, _)| is_on(named, key));
    if setting(named, "ZONESNAME").is_some() {
        return Err(named.error("ZONESNAME: the zones of Marxan with Zones are not modelled"));
    }
    let blocks = setting(named, "BLOCKDEFNAME")
        .filter(|file| !file.eq_ignore_ascii_case("null"))
        .map(|file| adopted(folder.join(file)));
    Ok(Project {
        units: table(0)?,
        features: table(1)?,
        amounts: table(2)?,
        blocks: blocks.transpose()?,
        boundaries,
        blm,
        other_objective: other_objective.map(|(key, what)| named.error(format!("{key}, {what}, is not modelled"))),
    })
}
