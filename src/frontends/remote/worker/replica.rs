//! A worker's own run, kept in step with the host's.

use crate::Control;
use crate::api::chain::Chain;
use crate::frontends::remote::protocol::{Delivery, Effort, Update, pack};
use crate::runtime::board::{Board, Descent, Offer};
use crate::runtime::team::AgentSpec;

/// Marks the items that came from the host, which must not go back to it.
const HOST: Option<u64> = Some(0);

pub(super) struct Replica {
    control: Control,
    worker: u64,
    /// The versions of each side's memories that the other has been offered.
    delivered: Vec<u64>,
    seen: Vec<u64>,
    /// Agents that stay on the host.
    skipped: Vec<String>,
    say: fn(&str),
}

impl Replica {
    pub fn new(control: Control, worker: u64, say: fn(&str)) -> Self {
        Self { control, worker, delivered: Vec::new(), seen: Vec::new(), skipped: Vec::new(), say }
    }

    pub fn delivery(&mut self, board: &Board) -> Delivery {
        let (parcels, reached) =
            pack(board, &self.delivered, |entry| entry.origin.is_none() && entry.lineage.author().is_some());
        self.delivered = reached;
        let members = self.control.0.scheduler.members();
        let efforts = members.iter().map(|member| Effort {
            agent: member.name().to_owned(),
            steps: member.tally.steps.get(),
            nanoseconds: member.tally.nanoseconds.get(),
        });
        Delivery { worker: self.worker, versions: self.seen.clone(), parcels, efforts: efforts.collect() }
    }

    pub fn apply(&mut self, board: &Board, update: Update) {
        self.seen = update.versions;
        for parcel in update.parcels {
            let Some(memory) = board.memory(&parcel.memory) else { continue };
            if let Ok(item) = (memory.kind.decode)(&parcel.item) {
                let descent = Chain::from_links(parcel.chain).map_or(Descent::From(&[]), Descent::Known);
                let author = parcel.author.as_deref().unwrap_or("host");
                let offer = Offer {
                    descent,
                    origin: HOST,
                    known_value: Some(parcel.value),
                    ..Offer::new(&memory.kind, item, author)
                };
                drop(board.deliver(offer, memory, None));
            }
        }
        self.follow_team(update.agents);
        self.control.0.wake_correspondents();
        match update.paused {
            true => self.control.pause(),
            false => self.control.resume(),
        }
    }

    fn follow_team(&mut self, agents: Vec<AgentSpec>) {
        let run = self.control.0.clone();
        let mut members = run.scheduler.members();
        members.retain(|member| !member.is_removed());
        let is_same = |a: &AgentSpec, b: &AgentSpec| *a == AgentSpec { share: a.share, ..b.clone() };
        for member in members.iter().filter(|member| !agents.iter().any(|agent| is_same(agent, &member.spec))) {
            run.scheduler.remove(member);
        }
        for agent in agents {
            match members.iter().find(|member| is_same(&agent, &member.spec)) {
                Some(member) if member.account.lock().share == agent.share => {}
                Some(member) => run.scheduler.set_share(member, agent.share),
                None if self.skipped.contains(&agent.name) => {}
                None => self.recruit(agent),
            }
        }
    }

    /// An exact agent stays on the host unless it leases work: its claims cannot be checked, and its
    /// copies would only search the same tree.
    fn recruit(&mut self, agent: AgentSpec) {
        let run = &self.control.0;
        let name = agent.name.clone();
        let kind =
            run.registry.problem(&run.team.problem).and_then(|problem| run.registry.agent_kind(problem, &agent.kind));
        if kind.is_ok_and(|kind| kind.exact && !kind.leases) {
            self.skipped.push(name);
        } else if let Err(error) = self.control.add(agent) {
            (self.say)(&format!("note: this worker cannot run `{name}`: {error}"));
            self.skipped.push(name);
        }
    }
}
