//! Every tuned value of the scheduler. Work and CPU are in one unit, about a nanosecond.

// Steps.

/// Steps start short, so that small instances see a quick exchange, and grow to spare the caches.
pub const FIRST_QUOTA: u64 = 250_000;
pub const QUOTA_GROWTH: u64 = 10_000;
/// A few milliseconds: long enough that switching costs nothing, and short enough that news spreads.
pub const FULL_QUOTA: u64 = 3_000_000;
/// A proof that no starting order names waits this many steps, as a first solution and dual make it much smaller.
pub const FIRST_STEP_OF_PROOFS: u64 = 20;

// The budget.

/// With at most this budget a run is in full haste: it can afford only the methods that pay at once.
pub const SHORT_BUDGET: f64 = 1e9;
/// From this budget on it is in no haste. The cuts were tuned at one second, so the default budget has none.
pub const AMPLE_BUDGET: f64 = 6e9;

// Roles.

/// How much more an agent that makes first solutions gets while the team has none.
pub const HEAD_START: f64 = 4.0;
/// In haste, bounds get this share of the budget unhindered: enough for the first dual, which improvers steer by.
pub const BOUND_ALLOWANCE: f64 = 0.1;
/// Likewise proofs whose end is not in reach: enough to close an easy instance, or to make a forecast.
pub const PROOF_ALLOWANCE: f64 = 0.05;
/// The most weight of an agent whose role has used up its allowance.
pub const OVERDRAWN: f64 = 0.04;

// Openings.

/// On a large model an agent's first step is long, as it studies the model. First steps get this share of the budget unhindered.
pub const OPENING_ALLOWANCE: f64 = 0.1;
/// After that, and while an improver is gaining, they get this share of the CPU so far.
pub const OPENING_SHARE: f64 = 0.25;

// Proofs.

/// Before this much work, the guess at a proof's end means nothing.
pub const TRIAL_WORK: f64 = 3e7;
/// Past this much work on a proof whose end is in reach, heuristics seldom improve the incumbent any more.
pub const SETTLED_WORK: f64 = 3e8;
/// Guesses at a tree's size run high, so an end is in reach within this many times what is left of the budget.
pub const SLACK: f64 = 3.0;
/// However large the budget, heuristics come first: an end is in reach only within about a minute,
pub const FIRST_REACH: f64 = 5e10;
/// or within this many times the age of the run.
pub const REACH_GROWTH: f64 = 10.0;

// Rewards.

/// Closing this share of the gap from below is worth as much as a usual improvement from above.
pub const GAP_PER_REWARD: f64 = 0.1;
/// The weight of the latest improvement in the usual size, which shrinks quickly as a run goes on.
pub const LATEST_GAIN: f64 = 0.3;
/// An improvement earns this power of its size over the usual one, so that one lucky jump does not decide a race.
pub const GAIN_POWER: f64 = 0.5;
/// It earns at most this many times the usual reward, and at least the inverse.
pub const MOST_REWARD: f64 = 3.0;
/// Rewards fade over this fraction of the work so far: quickly at first, when they come easily.
pub const FADING: f64 = 0.25;
/// Added to each agent's share of recent effort, so that one lucky short step is not worth everything.
pub const LEAST_EFFORT: f64 = 0.1;
/// The most that success multiplies a weight by.
pub const MOST_BOOST: f64 = 4.0;
/// The merit that earns the whole boost when no agent has more, so that boosts fade with rewards.
pub const FULL_MERIT: f64 = 4.0;

// The race.

/// An agent fails if it has less than this share of its best rival's merit.
pub const FAILING: f64 = 0.1;
/// What is left of the weight of an agent that fails while its rivals succeed. It is not zero, and
/// returns in full when they stall too, so an agent that helps only late still gets its turn.
pub const STARVED: f64 = 0.15;
/// The field is halved when the improvers have had this share of the budget, and again whenever that has doubled.
pub const FIRST_HEAT: f64 = 0.1;
/// A rival is ahead only while its fading reward is above this, so a leader that stalls lets the others back in.
pub const FRESH_REWARD: f64 = 0.3;
/// In haste, the most weight of an improver that is out of the race.
pub const OUTRUN: f64 = 0.03;
