//! Dives from the master's solution to a plan.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use ateam::{Agent, AgentKind, Context, Outlook, Step};

use crate::kernels::dive::{Care, Dive, Progress};
use crate::kernels::generation::Generation;
use crate::{Column, ColumnModel, Fractional, Plan, Prices};

/// The first dive is quick, as neighbourhoods mend most of what haste costs. Later ones must differ to be of use.
const FIRST: Care = Care { stride: 0.15, noise: 0.0 };
const LATER: Care = Care { stride: 0.08, noise: 0.3 };
/// Until one has ended in a plan, this many come before all else.
const URGENT: usize = 6;

pub(super) fn kind() -> AgentKind {
    let kind = AgentKind::define("dive", "Fixes the columns that the master uses most, and prices the rest", |_, _| {
        Diver(None)
    });
    kind.reads::<Prices>().may_read::<Column>().may_read::<Fractional>().writes::<Plan>().into()
}

/// Reads the master's state, and writes the plan at which each dive ends.
struct Diver(Option<Dive>);

/// The dives of all copies.
#[derive(Default)]
struct Record {
    begun: AtomicUsize,
    has_succeeded: AtomicBool,
}

impl Agent<ColumnModel> for Diver {
    fn step(&mut self, model: &ColumnModel, cx: &mut Context<ColumnModel>) -> Step {
        let record = cx.shared::<Record>();
        if self.0.is_none() {
            let Some(prices) = super::settled_prices(cx) else { return Step::Sleep };
            let mut generation =
                Generation::new(super::master_at(model, model.rows.constraints.clone(), &prices.multipliers));
            for (costed, value) in super::pool(cx) {
                generation.add(model, &costed, value);
            }
            let care = if record.begun.fetch_add(1, Ordering::Relaxed) == 0 { FIRST } else { LATER };
            self.0 = Some(Dive::new(generation, care));
        }
        while let Some(dive) = &mut self.0 {
            let (progress, work) = dive.advance(model, cx, cx.incumbent());
            let may_go_on = cx.spend(work);
            match progress {
                Progress::Going if may_go_on => {}
                Progress::Going => break,
                Progress::Hopeless => self.0 = None,
                Progress::Ended(columns) => {
                    record
                        .has_succeeded
                        .fetch_or(super::offer(model, cx, columns.into_iter().collect()).is_some(), Ordering::Relaxed);
                    self.0 = None;
                }
            }
        }
        let is_urgent = !record.has_succeeded.load(Ordering::Relaxed) && record.begun.load(Ordering::Relaxed) <= URGENT;
        cx.set_outlook(match cx.incumbent() {
            _ if is_urgent => Outlook::Decisive,
            f64::INFINITY => Outlook::Good,
            _ => Outlook::Poor,
        });
        Step::Continue
    }
}
