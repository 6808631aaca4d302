//! Who is at the other end of a letter.

/// The host of a run, or one copy of an agent on one of its workers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Peer {
    pub(crate) worker: u64,
    pub(crate) copy: u32,
}

impl Peer {
    /// All the host's copies of the agent. The first that asks gets a letter.
    pub const HOST: Self = Self { worker: 0, copy: 0 };
}
