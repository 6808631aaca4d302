//! The host's side: who has which loan, and when one ends.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use ateam::{Context, Model, Outlook, Peer};
use parking_lot::Mutex;

use super::letters::{ToWorker, decode};
use super::{Loan, Report, Terms};
use crate::tree::{Branch, Rebuild, Subproblem};
use crate::{Frontier, SafeSum};

/// A worker writes several times a second, so one that is silent for this long is dead or stuck.
const SILENCE: Duration = Duration::from_secs(5);
/// A worker searches depth first, which holds the bound back. So a best-first tree lends for only this long.
const BEST_FIRST_TERM: Duration = Duration::from_secs(1);
/// A worker is idle between two loans. So after one that took less than this, the next has twice as many
/// nodes, up to a limit; and after a longer one, half as many.
const BRIEF_LOAN: Duration = Duration::from_millis(400);
const MOST_NODES: usize = 128;

/// Loans are numbered over all trees, so that a report on an earlier tree is never taken for this one's.
static LOANS: AtomicU64 = AtomicU64::new(0);

/// Lends the nodes of one tree. All the host's copies of an agent share it.
pub struct Lender<S> {
    clients: Mutex<Vec<Arc<Client<S>>>>,
}

/// One searcher on a worker.
struct Client<S> {
    peer: Peer,
    /// Apart from the account, so that letters are sorted while another copy checks.
    unread: Mutex<VecDeque<Vec<u8>>>,
    account: Mutex<Account<S>>,
}

struct Account<S> {
    loan: Option<Running<S>>,
    heard: Instant,
    /// How many nodes its next loan is to have.
    loan_size: usize,
}

struct Running<S> {
    loan: Loan<S>,
    number: u64,
    began: Instant,
    checked_reports: u64,
}

/// What the host's agent brings to a round of [serving](Lender::serve).
pub struct Serving<'a, S, M> {
    /// The open nodes.
    pub frontier: &'a Frontier<Branch<S>>,
    /// The most that a solution of interest costs.
    pub cutoff: SafeSum,
    /// What the host makes of the tree's chances.
    pub outlook: Outlook,
    /// It must be the same as the workers'.
    pub rebuild: Rebuild<'a, S>,
    /// Gets each solution before its node closes.
    #[expect(clippy::type_complexity, reason = "a name would only hide it")]
    pub found: &'a mut dyn FnMut(&mut Context<M>, SafeSum, Vec<u32>),
}

impl<S> Default for Lender<S> {
    fn default() -> Self {
        Self { clients: Mutex::default() }
    }
}

impl<S: Subproblem> Lender<S> {
    /// Checks a report from each worker, and gives a job to each that has none. Returns the work done,
    /// which is 0 only if no letter was waiting.
    pub fn serve<M: Model>(&self, cx: &mut Context<M>, mut serving: Serving<S, M>) -> usize {
        let mut work = 0;
        for client in self.sort_letters(cx) {
            let Some(mut account) = client.account.try_lock() else { continue };
            let letter = client.unread.lock().pop_front();
            let served = match letter {
                Some(letter) => account.answer(client.peer, &letter, cx, &mut serving),
                None if account.heard.elapsed() < SILENCE => Ok(0),
                None => {
                    tracing::debug!(target: super::LOG, "takes a lease back from a silent worker");
                    self.dismiss(&client);
                    continue;
                }
            };
            match served {
                Ok(checking) => work += checking,
                Err(cause) => {
                    cx.refuse(client.peer, &cause);
                    self.dismiss(&client);
                    continue;
                }
            }
            // A loan that ends while letters wait may be asked for again by one of them.
            if account.loan.is_none() && client.unread.lock().is_empty() {
                account.lend(client.peer, cx, &mut serving);
            }
        }
        work
    }

    /// Reopens a node for a host that has run out of them, so that it never waits for a slow worker.
    /// Returns whether there was one.
    pub fn take_back(&self) -> bool {
        let clients = self.clients.lock().clone();
        let size = |account: &Account<S>| account.loan.as_ref().map_or(0, |running| running.loan.size());
        let accounts = clients.iter().filter_map(|client| client.account.try_lock());
        let Some(mut account) = accounts.filter(|account| size(account) > 0).max_by_key(|account| size(account)) else {
            return false;
        };
        if let Some(running) = &mut account.loan {
            running.loan.give_back_one();
        }
        account.loan.take_if(|running| running.loan.size() == 0);
        true
    }

    /// Under one lock, so that each worker's letters keep their order.
    fn sort_letters<M: Model>(&self, cx: &mut Context<M>) -> Vec<Arc<Client<S>>> {
        let mut clients = self.clients.lock();
        while let Some((peer, letter)) = cx.receive() {
            let place = clients.iter().position(|client| client.peer == peer).unwrap_or_else(|| {
                let account = Mutex::new(Account { loan: None, heard: Instant::now(), loan_size: 1 });
                clients.push(Arc::new(Client { peer, unread: Mutex::default(), account }));
                clients.len() - 1
            });
            clients[place].unread.lock().push_back(letter);
        }
        clients.clone()
    }

    /// Its loan goes with it.
    fn dismiss(&self, client: &Arc<Client<S>>) {
        self.clients.lock().retain(|other| !Arc::ptr_eq(other, client));
    }
}

impl<S: Subproblem> Account<S> {
    fn answer<M: Model>(
        &mut self,
        peer: Peer,
        letter: &[u8],
        cx: &mut Context<M>,
        serving: &mut Serving<S, M>,
    ) -> Result<usize, String> {
        self.heard = Instant::now();
        let Some(report) = decode(letter)? else {
            // It has nothing to do, so a job or a receipt was lost.
            self.loan = None;
            return Ok(letter.len());
        };
        Ok(letter.len() + self.check(peer, &report, cx, serving)?)
    }

    fn check<M: Model>(
        &mut self,
        peer: Peer,
        report: &Report,
        cx: &mut Context<M>,
        serving: &mut Serving<S, M>,
    ) -> Result<usize, &'static str> {
        let is_meant = |running: &mut Running<S>| running.number == report.loan;
        // After a lost report, the later ones are of no use.
        let Some(mut running) = self.loan.take_if(is_meant).filter(|running| running.checked_reports == report.number)
        else {
            return Ok(0);
        };
        let work = running.loan.check(report, &mut |cost, ones| (serving.found)(cx, cost, ones))?;
        let (nodes, seconds) = (report.transcript.moves.len(), self.heard.elapsed().as_secs_f64());
        tracing::debug!(target: super::LOG, nodes, seconds, "checked a worker's nodes");
        running.checked_reports += 1;
        let is_due = serving.frontier.is_best_first() && running.began.elapsed() > BEST_FIRST_TERM;
        if running.loan.size() > 0 && !is_due {
            let terms = Terms::new(serving.cutoff, serving.outlook);
            running.loan.allow(terms);
            send(cx, peer, &ToWorker::Receipt { loan: running.number, reports: running.checked_reports, terms });
            self.loan = Some(running);
        } else {
            let is_brief = running.began.elapsed() < BRIEF_LOAN;
            self.loan_size = if is_brief { MOST_NODES.min(2 * self.loan_size) } else { self.loan_size.div_ceil(2) };
        }
        Ok(work)
    }

    fn lend<M: Model>(&mut self, peer: Peer, cx: &mut Context<M>, serving: &mut Serving<S, M>) {
        let Serving { frontier, cutoff, outlook, rebuild, found } = serving;
        let Some((mut loan, outlines)) =
            Loan::begin(frontier, self.loan_size, *cutoff, rebuild, &mut |cost, ones| found(cx, cost, ones))
        else {
            return;
        };
        let (number, terms) = (LOANS.fetch_add(1, Ordering::Relaxed), Terms::new(*cutoff, *outlook));
        tracing::debug!(target: super::LOG, leased = outlines.len(), "leases nodes");
        loan.allow(terms);
        send(cx, peer, &ToWorker::Job { loan: number, outlines, terms });
        self.loan = Some(Running { loan, number, began: Instant::now(), checked_reports: 0 });
    }
}

fn send<M: Model>(cx: &mut Context<M>, peer: Peer, letter: &ToWorker) {
    cx.send(peer, serde_json::to_vec(letter).expect("a letter has only numbers and lists"));
}
