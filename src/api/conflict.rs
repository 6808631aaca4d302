//! Why a problem has no solution, in the user's terms.

/// A few of an instance's rules that cannot all hold.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Conflict {
    /// The rows, limits and fixed sets, as the user named them.
    pub names: Vec<String>,
    /// What would help, such as the least budget that would do.
    pub remedy: Option<String>,
}

impl Conflict {
    /// These rules, with no remedy.
    pub fn new(names: Vec<String>) -> Self {
        Self { names, remedy: None }
    }

    /// The conflict in words, after whatever presolve has said.
    pub(crate) fn explain(&self, known: Option<String>) -> String {
        const MOST_NAMED: usize = 8;
        let named: Vec<String> =
            self.names.iter().take(MOST_NAMED).map(|name| format!("`{}`", super::text::excerpt(name))).collect();
        let list = match self.names.len() {
            0 | 1 if known.is_some() => None,
            1 => Some(format!("{} cannot be met", named[0])),
            count if count > MOST_NAMED => {
                Some(format!("these cannot all hold: {} and {} more", named.join(", "), count - MOST_NAMED))
            }
            _ => Some(format!("these cannot all hold: {}", named.join(", "))),
        };
        [known, list, self.remedy.clone()].into_iter().flatten().collect::<Vec<_>>().join("; ")
    }
}
