//! The team's own proof, in which every bound is checked. Its root is the LP that the others steer by.

use std::sync::OnceLock;

use ateam::{Agent, AgentKind, Context, Outlook, Step};
use ateam_search::Frontier;

use crate::kernels::cuts::{CUTTING_WORK, Cutting, Sums};
use crate::kernels::simplex::Basis;
use crate::kernels::tree::{Branch, Event, Rule, Tree};
use crate::{Dual, MixedModel, Point, Program, Relaxed};

/// A variable's pseudocosts are believed after this many branches each way.
const RELIABLE: u32 = 4;
/// Its first plunges, which probe every choice, are the best of dives.
const FIRST_PLUNGES: usize = 3;
/// But once there is a solution, they come first only for this many times the root's work.
const PLUNGING_WORK: f64 = 5.0;
/// Cuts get this many times the root's work besides their own, as each round solves that LP again.
const ROOTS_FOR_CUTS: usize = 2;

pub(super) fn kind() -> AgentKind {
    let build = |_: &MixedModel, _: &_| BranchAndBound {
        search: None,
        work: 0.0,
        root_work: 0.0,
        pace: Pace::default(),
        loaded: None,
        cutting: None,
        has_cuts: false,
    };
    let kind =
        AgentKind::define("branch-and-bound", "Solves the LP, adds cuts and branches; checks every bound", build);
    kind.may_read::<Point>().may_read::<Relaxed>().writes::<Point>().writes::<Dual>().writes::<Relaxed>().exact().into()
}

/// Reads another's basis while it is at the root, and solutions if the LP is unbounded. Writes the root's solution and
/// dual, and the solutions that it finds.
struct BranchAndBound {
    search: Option<(Frontier<Branch>, Tree)>,
    work: f64,
    root_work: f64,
    pace: Pace,
    /// The serial number of the last basis that it took.
    loaded: Option<u64>,
    /// It looks for cuts once it has solved an LP, and its tree waits meanwhile.
    cutting: Option<Cutting>,
    has_cuts: bool,
}

/// The program with its cuts and a basis for it, if they have helped. All copies search the same one.
type Tighter = OnceLock<Option<(Program, Basis)>>;

/// The work and the progress at the last two doublings of the work.
#[derive(Default)]
struct Pace([(f64, f64); 2]);

impl Pace {
    /// By the recent rate. A tree whose first few nodes were easy would otherwise seem half done for ever.
    fn work_left(&mut self, work: f64, progress: f64) -> f64 {
        if work > 2.0 * self.0[1].0 {
            self.0 = [self.0[1], (work, progress)];
        }
        let (earlier_work, earlier) = self.0[0];
        ateam_search::work_left(work - earlier_work, (progress - earlier) / (1.0 - earlier).max(f64::MIN_POSITIVE))
    }
}

impl Agent<MixedModel> for BranchAndBound {
    fn step(&mut self, model: &MixedModel, cx: &mut Context<MixedModel>) -> Step {
        let (mut program, tighter) = (model.program(), cx.shared::<Tighter>());
        let (frontier, tree) = self.search.get_or_insert_with(|| {
            let shared = cx.shared::<OnceLock<_>>();
            let frontier = shared.get_or_init(|| Tree::kept(model, cx)).clone();
            (frontier.clone(), Tree::new(program, frontier, Rule::Reliable(RELIABLE), true))
        });
        if let Some(cutting) = &mut self.cutting {
            while cutting.is_busy() && cx.spend(cutting.step()) {}
            let Some(cutting) = self.cutting.take_if(|cutting| !cutting.is_busy()) else { return Step::Continue };
            tighter.get_or_init(|| cutting.finish());
        }
        if let Some(Some((with_cuts, basis))) = tighter.get() {
            program = with_cuts;
            if !std::mem::replace(&mut self.has_cuts, true) {
                *tree = Tree::new(program, frontier.clone(), Rule::Reliable(RELIABLE), true);
                tree.load(basis);
            }
        } else if tree.is_at_root()
            && let Some(relaxed) = cx.read::<Relaxed>()
            && self.loaded.replace(relaxed.serial()).is_none()
        {
            tree.load(relaxed.basis());
        }
        let mut is_idle = false;
        while !is_idle {
            match tree.step(program, model.cutoff(cx.incumbent())) {
                Event::Worked => {}
                // A dual with multipliers for cuts is of no use to the others.
                Event::Root(_) if self.has_cuts => super::offer_guide(cx, tree.lp().values()),
                Event::Root(multipliers) => {
                    self.root_work = self.work;
                    cx.write(Relaxed::new(tree.lp().values(), tree.lp().basis()));
                    let dual = Dual::new(multipliers);
                    // A dual that is valid only within the bounds that propagation has found proves nothing alone.
                    if dual.price(model).bound.is_finite() {
                        cx.write(dual);
                    }
                }
                Event::Found(values) if self.has_cuts && polish(model, cx, &values) => {}
                Event::Found(values) => {
                    if super::offer(model, cx, values.clone()).is_some() {
                        offer_rays(model, cx, &values, &tree.rays);
                    }
                }
                Event::Idle => is_idle = true,
            }
            let work = tree.take_work();
            self.work += work as f64;
            if tighter.get().is_none() && tree.is_solved() && !program.integers.is_empty() {
                let most_work = CUTTING_WORK + ROOTS_FOR_CUTS * self.work as usize;
                self.cutting = Some(Cutting::new(program, &tree.lp().basis(), Sums::PathsAndTableau, most_work));
            }
            if !cx.spend(work) || self.cutting.is_some() {
                break;
            }
        }
        if !tree.rays.is_empty()
            && let Some(best) = cx.best::<Point>()
        {
            offer_rays(model, cx, best.values(), &tree.rays);
        }
        cx.claim_bound(frontier.bound());
        if frontier.is_exhausted() {
            let is_complete = frontier.bound() == f64::INFINITY;
            return cx.leave(if is_complete {
                "its search is complete"
            } else {
                "the numbers are too far apart to settle every node"
            });
        } else if frontier.waiting() > 0 {
            cx.wake_copies();
        }
        let outlook = cx.forecast(self.work, self.pace.work_left(self.work, frontier.progress()));
        let is_diving = tree.plunges <= FIRST_PLUNGES
            && (cx.incumbent().is_infinite() || self.work < PLUNGING_WORK * self.root_work);
        cx.set_outlook(if tree.is_at_root() || is_diving { outlook.max(Outlook::Good) } else { outlook });
        if is_idle { Step::Sleep } else { Step::Continue }
    }
}

/// A cut's limit has some slack, which would show in a solution's last digits. So an LP without cuts finishes each.
/// Returns whether the values as they stand have nothing left to gain, whoever has written the incumbent.
fn polish(model: &MixedModel, cx: &mut Context<MixedModel>, values: &[f64]) -> bool {
    let mut search = super::polishing(model, cx, values);
    while super::finish(&mut search, model, cx) && !cx.has_ended() {}
    model.program().cost_of(values) > model.cutoff(cx.incumbent())
}

fn offer_rays(model: &MixedModel, cx: &mut Context<MixedModel>, values: &[f64], rays: &[Vec<f64>]) {
    if let Some(ray) = rays.iter().find(|ray| model.program().is_endless(values, ray)) {
        cx.write(Point::new(values.to_vec()).with_ray(ray.clone()));
    }
}
