//! Which variable to decide next: the one most active in recent conflicts (Moskewicz and others).

const ABSENT: u32 = u32::MAX;
/// MiniSat's value: a conflict counts for half after about 14 more.
const DECAY: f64 = 0.95;
/// Activities are scaled down when they pass this, far from overflow.
const LARGEST: f64 = 1e100;

/// A binary heap that knows where each variable is.
#[derive(Default)]
pub(super) struct Order {
    activities: Vec<f64>,
    heap: Vec<u32>,
    places: Vec<u32>,
    /// What a conflict adds, less 1.
    growth: f64,
}

impl Order {
    pub fn add_variable(&mut self) -> u32 {
        let variable = self.places.len() as u32;
        self.activities.push(0.0);
        self.places.push(ABSENT);
        self.reopen(variable);
        variable
    }

    pub fn rank(&mut self, ranks: impl Iterator<Item = f64>) {
        self.growth = 0.0;
        self.activities.fill(0.0);
        for (activity, rank) in self.activities.iter_mut().zip(ranks) {
            *activity = rank;
        }
        for place in (0..self.heap.len() / 2).rev() {
            self.sink(place);
        }
    }

    #[inline]
    pub fn reopen(&mut self, variable: u32) {
        if self.places[variable as usize] == ABSENT {
            self.heap.push(variable);
            self.lift(self.heap.len() - 1);
        }
    }

    pub fn bump(&mut self, variable: u32) {
        self.activities[variable as usize] += 1.0 + self.growth;
        if self.places[variable as usize] != ABSENT {
            self.lift(self.places[variable as usize] as usize);
        }
    }

    pub fn decay(&mut self) {
        self.growth = (1.0 + self.growth) / DECAY - 1.0;
        if self.growth > LARGEST {
            for activity in &mut self.activities {
                *activity /= self.growth;
            }
            self.growth = 0.0;
        }
    }

    pub fn next(&mut self, is_open: impl Fn(u32) -> bool) -> Option<u32> {
        while !self.heap.is_empty() {
            let top = self.heap.swap_remove(0);
            self.places[top as usize] = ABSENT;
            if !self.heap.is_empty() {
                self.sink(0);
            }
            if is_open(top) {
                return Some(top);
            }
        }
        None
    }

    fn activity_at(&self, place: usize) -> f64 {
        self.activities[self.heap[place] as usize]
    }

    fn put(&mut self, place: usize, variable: u32) {
        self.heap[place] = variable;
        self.places[variable as usize] = place as u32;
    }

    fn lift(&mut self, mut place: usize) {
        let variable = self.heap[place];
        while place > 0 && self.activity_at((place - 1) / 2) < self.activities[variable as usize] {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, variable);
    }

    fn sink(&mut self, mut place: usize) {
        let variable = self.heap[place];
        while 2 * place + 1 < self.heap.len() {
            let left = 2 * place + 1;
            let child =
                left + usize::from(left + 1 < self.heap.len() && self.activity_at(left + 1) > self.activity_at(left));
            if self.activity_at(child) <= self.activities[variable as usize] {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, variable);
    }
}
