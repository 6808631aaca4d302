//! Tests as sets, and what they reach as elements.

use crate::read::question::Question;

#[derive(Default)]
pub(super) struct Suite {
    question: Question,
    members: Vec<Vec<u32>>,
}

impl Suite {
    pub fn reaches(&mut self, test: &str, element: &str) {
        let set = self.question.sets.add(test) as usize;
        self.members.resize(self.question.sets.count(), Vec::new());
        self.members[set].push(self.question.elements.add(element));
    }

    pub fn tests(&self) -> &[String] {
        self.question.sets.names().unwrap_or_default()
    }

    /// A test reaches a line once, however often it runs it.
    pub fn into_question(self) -> Option<Question> {
        let members = ateam_search::sparse::Lists::of_sets(self.members);
        (!members.is_empty()).then_some(Question { members, ..self.question })
    }
}
