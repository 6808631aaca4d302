//! What the host and a worker tell each other.

use ateam::Outlook;
use serde::{Deserialize, Serialize};

use crate::SafeSum;
use crate::tree::Outline;

/// What the host wants of a worker, for now.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Terms {
    /// The most that a solution of interest costs, if there is a limit.
    pub cutoff: Option<f64>,
    /// It sets the tree's share of the worker's CPU.
    pub outlook: Outlook,
}

impl Terms {
    /// Both sides must price alike, so the cutoff is one float, which errs upward. A worker gets the
    /// outlook above the host's own: its other agents only add to the host's, while its nodes are all new.
    pub fn new(cutoff: SafeSum, outlook: Outlook) -> Self {
        let outlook = match outlook {
            Outlook::Hopeless => Outlook::Poor,
            Outlook::Poor => Outlook::Fair,
            Outlook::Fair => Outlook::Good,
            _ => Outlook::Decisive,
        };
        Self { cutoff: Some(cutoff.upper()).filter(|cutoff| cutoff.is_finite()), outlook }
    }
}

#[derive(Serialize, Deserialize)]
pub(super) enum ToWorker {
    /// It replaces any earlier one. The last outline goes first.
    Job { loan: u64, outlines: Vec<Outline>, terms: Terms },
    /// So many of the loan's reports have been checked.
    Receipt { loan: u64, reports: u64, terms: Terms },
}

/// What became of one node.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub enum Move {
    /// It needed no multipliers: its parent's bound or its fixings settled it.
    Settled,
    /// Its multipliers show that it has nothing within the cutoff.
    Closed,
    /// Its multipliers fix some variables, and it is split on this one unless they fix all.
    Split(Option<u32>),
}

/// A stretch of a depth-first search.
#[derive(Debug, Default, Clone, Serialize, Deserialize)]
pub struct Transcript {
    /// One for each node, in the order of their visits.
    pub moves: Vec<Move>,
    /// Those of the nodes that have any, end to end. Single precision halves the traffic, and the
    /// worker itself goes by these.
    #[serde(skip)]
    pub multipliers: Vec<f32>,
}

/// A worker's progress on a loan.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Report {
    /// The number that the host gave the loan.
    pub loan: u64,
    /// How many came before it.
    pub number: u64,
    /// The one that it has pruned and fixed by.
    pub cutoff: Option<f64>,
    /// What it has done since the last.
    pub transcript: Transcript,
}

/// A line of JSON, and then the multipliers as little-endian bytes. With no report, a worker asks for a job.
pub(super) fn encode(report: Option<&Report>) -> Vec<u8> {
    let mut letter = serde_json::to_vec(&report).expect("a report has only numbers and lists");
    letter.push(b'\n');
    let multipliers = report.map_or(&[][..], |report| &report.transcript.multipliers);
    letter.extend(multipliers.iter().flat_map(|multiplier| multiplier.to_le_bytes()));
    letter
}

pub(super) fn decode(letter: &[u8]) -> Result<Option<Report>, String> {
    let end = letter.iter().position(|&byte| byte == b'\n').ok_or("its letter is cut short")?;
    let mut report: Option<Report> =
        serde_json::from_slice(&letter[..end]).map_err(|error| format!("its letter cannot be read: {error}"))?;
    if let Some(report) = &mut report {
        let (multipliers, _) = letter[end + 1..].as_chunks();
        report.transcript.multipliers = multipliers.iter().copied().map(f32::from_le_bytes).collect();
    }
    Ok(report)
}
