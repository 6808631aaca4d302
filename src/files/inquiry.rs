//! Makes a refusal a question that can be trusted: each meaning that it offers has been tried, and followed through
//! whatever would be unclear next.

use std::cmp::Reverse;
use std::collections::VecDeque;

use super::checkpoint::digest;
use crate::input::{Advice, Input, Setting, Source};
use crate::{Error, Loaded, Registry, Result};

/// More offers than this would not be read.
const MOST_OFFERS: usize = 8;
/// The trials read this much text between them, which takes a fraction of a second. A meaning that is not
/// tried is offered as it stands. They count bytes and not time, so that a file always gets the same refusal.
const TRIED_BYTES: usize = 16 << 20;
const MOST_TRIALS: usize = 64;

/// How one reading ended.
enum Attempt {
    Read(Box<Loaded>),
    /// A trial that got as far as the long work.
    Promising,
    /// With its meanings, and whether it has no others.
    Unclear(Error, bool),
    Failed(Error),
}

/// Answers to one doubt or more.
#[derive(Default)]
struct Lead {
    meanings: Vec<String>,
    options: Vec<Setting>,
    /// Where each answer stood among those of its doubt.
    ranks: Vec<usize>,
}

impl Lead {
    fn followed_by(&self, answers: &[Advice]) -> Vec<Self> {
        let is_new = |advice: &&Advice| advice.options.iter().any(|option| !self.options.contains(option));
        let longer = |(rank, advice): (usize, &Advice)| Self {
            meanings: [&self.meanings[..], std::slice::from_ref(&advice.meaning)].concat(),
            options: [&self.options[..], &advice.options].concat(),
            ranks: [&self.ranks[..], &[rank]].concat(),
        };
        answers.iter().filter(is_new).enumerate().map(longer).collect()
    }

    /// The likeliest is least. In a tie, another answer to an early doubt goes first, as that changes the most.
    fn order(&self) -> (usize, Reverse<Vec<usize>>) {
        (self.ranks.iter().sum(), Reverse(self.ranks.clone()))
    }
}

/// What the trials of a refusal's meanings have shown.
#[derive(Default)]
struct Findings {
    offers: Vec<Lead>,
    /// The digest of each distinct question, and the first instance.
    questions: Vec<String>,
    first: Option<Box<Loaded>>,
    failures: Vec<(Lead, Error)>,
    /// Whether some meaning may pose a question that is not among these.
    is_partial: bool,
}

pub(super) struct Inquiry<'a> {
    pub registry: &'a Registry,
    pub input: &'a Input,
    pub read: &'a dyn Fn(&Input) -> Result<Loaded>,
}

impl Inquiry<'_> {
    /// The instance; or a refusal, whose meanings are complete.
    pub fn run(&self) -> Result<Loaded> {
        let input = self.input.afresh(false);
        let (refusal, is_exhaustive) = match self.attempt(&input) {
            Attempt::Read(loaded) => return Ok(*loaded),
            Attempt::Unclear(refusal, is_exhaustive) => (refusal, is_exhaustive),
            Attempt::Failed(error) => return Err(error),
            Attempt::Promising => return Err(Error::internal("a reading was taken for a trial")),
        };
        let trials = MOST_TRIALS.min(TRIED_BYTES / input.source().remarks.lock().bytes.max(1));
        let Findings { offers, questions, first, failures, is_partial } = self.try_meanings(&refusal, trials);
        let is_one_question = is_exhaustive && !is_partial && failures.is_empty() && questions.len() == 1;
        if let Some(loaded) = first.filter(|_| is_one_question) {
            return Ok(loaded.credited_to(self.input));
        }
        let refusal = match &failures[..] {
            // What goes wrong under every meaning is the first thing to mend.
            [(_, error), ..]
                if offers.is_empty() && failures.iter().all(|other| other.1.reason() == error.reason()) =>
            {
                return Err(error.clone());
            }
            [(lead, error), ..] if lead.order().0 == 0 => {
                refusal.followed_by(format!(". If {}, there is a fault: {error}", lead.meanings.join(", and ")))
            }
            _ => refusal,
        };
        Err(refusal.with_advice(offers.into_iter().map(|lead| self.advice(lead)).collect()))
    }

    /// The reading that passes a test, among all that the doubts and the decisions' alternatives lead to.
    pub fn find(&self, passes: &dyn Fn(&Loaded) -> bool) -> Option<Advice> {
        let mut leads = VecDeque::from([Lead::default()]);
        // A stored file is worth a few readings of any size.
        let trials = (TRIED_BYTES / self.input.source().remarks.lock().bytes.max(1)).clamp(MOST_OFFERS, MOST_TRIALS);
        for _ in 0..trials {
            let lead = leads.pop_front()?;
            let answers = match self.trial(&lead.options, false) {
                Attempt::Read(loaded) if passes(&loaded) => return Some(self.advice(lead)),
                Attempt::Read(loaded) => loaded.other_readings(),
                Attempt::Unclear(refusal, _) => refusal.advice().to_vec(),
                Attempt::Promising | Attempt::Failed(_) => Vec::new(),
            };
            leads.extend(lead.followed_by(&answers));
        }
        None
    }

    fn advice(&self, lead: Lead) -> Advice {
        Advice {
            command: self.told(&lead.options).command(),
            meaning: lead.meanings.join(", and "),
            options: lead.options,
        }
    }

    fn attempt(&self, input: &Input) -> Attempt {
        let read = (self.read)(input);
        input.ask_of_sheets(&self.registry.table_options(input));
        // An error may come of going on by the wrong meaning, and a cell with no value explains any other.
        if let Some(doubt) = input.open_doubt() {
            let is_exhaustive = doubt.otherwise.is_none() && doubt.meanings.len() > 1;
            return Attempt::Unclear(doubt.error().with_advice(doubt.meanings), is_exhaustive);
        } else if input.source().remarks.lock().is_cut_short {
            return Attempt::Promising;
        }
        let read = read.map_err(|error| input.check_cells().err().unwrap_or(error));
        match read.and_then(|loaded| input.conclude().map(|()| loaded)) {
            Ok(loaded) => Attempt::Read(Box::new(loaded.heard_from(input))),
            Err(error) if error.advice().is_empty() => Attempt::Failed(error),
            Err(refusal) => Attempt::Unclear(refusal, false),
        }
    }

    fn told(&self, options: &[Setting]) -> Input {
        self.input.told(options, |option| self.registry.repeats(option))
    }

    fn trial(&self, options: &[Setting], may_end_early: bool) -> Attempt {
        let mut input = self.told(options);
        if let Some((_, sheet)) = options.iter().find(|(option, _)| option == "sheet") {
            match Source::open_as(input.source().name(), Some(sheet), None) {
                Ok(source) => input = input.on(source),
                // Standard input cannot be opened again.
                Err(_) => return Attempt::Promising,
            }
        }
        self.attempt(&input.afresh(may_end_early))
    }

    /// A best-first search, in which each step answers one more doubt.
    fn try_meanings(&self, refusal: &Error, mut trials: usize) -> Findings {
        let mut found = Findings::default();
        let mut leads = Lead::default().followed_by(refusal.advice());
        while found.offers.len() < MOST_OFFERS {
            leads.sort_by_cached_key(|lead| Reverse(lead.order()));
            let Some(lead) = leads.pop() else { break };
            let attempt = if trials == 0 { Attempt::Promising } else { self.trial(&lead.options, true) };
            trials = trials.saturating_sub(1);
            match attempt {
                Attempt::Read(loaded) => {
                    let question = digest(&*loaded.instance).unwrap_or_else(|error| error.to_string());
                    if !found.questions.contains(&question) {
                        found.questions.push(question);
                        found.offers.push(lead);
                        found.first.get_or_insert(loaded);
                    }
                }
                Attempt::Promising => {
                    found.offers.push(lead);
                    found.is_partial = true;
                }
                Attempt::Unclear(next, is_exhaustive) => {
                    let longer = lead.followed_by(next.advice());
                    found.is_partial |= !is_exhaustive || longer.len() < next.advice().len();
                    leads.extend(longer);
                }
                Attempt::Failed(error) => found.failures.push((lead, error)),
            }
        }
        found
    }
}
