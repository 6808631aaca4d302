use crate::Made;
use rand::SeedableRng;
use serde::{Deserialize, Serialize};

use super::*;
use crate::api::lineage::Lineage;
use crate::api::policy::standard;
use crate::{Item, Model};

struct Line;

impl Model for Line {
    type Solution = Point;
}

#[derive(Serialize, Deserialize)]
struct Point(u64);

impl Item<Line> for Point {
    const KIND: &'static str = "primal";

    fn check(&self, _: &Line) -> Result<f64, String> {
        Ok(self.0 as f64)
    }

    fn fingerprint(&self) -> u64 {
        self.0
    }
}

fn policy(name: &str) -> Arc<dyn Policy> {
    standard().into_iter().find(|policy| policy.0 == name).unwrap().1
}

fn kind() -> ItemKind {
    ItemKind::of::<Line, Point>()
}

fn entry(value: u64, serial: u64) -> Arc<Entry> {
    let item = Arc::new(Point(value));
    let chain = Made { agent: String::new(), item: String::new(), value: None, seconds: None }.into();
    Arc::new(Entry {
        item,
        value: value as f64,
        fingerprint: value,
        serial,
        lineage: Lineage::default(),
        chain,
        origin: None,
    })
}

fn filled(capacity: usize, destroy: &str, values: &[u64]) -> Vec<Arc<Entry>> {
    let mut population = Population::new(kind(), capacity, policy(destroy), Rng::seed_from_u64(1));
    for (serial, &value) in (1000 * capacity as u64..).zip(values) {
        population.insert(&entry(value, serial), None);
    }
    population.snapshot().entries
}

fn values(entries: &[Arc<Entry>]) -> Vec<u64> {
    entries.iter().map(|entry| entry.value as u64).collect()
}

fn assert_distribution(memories: &[&[Arc<Entry>]], name: &str, expected: [f64; 4]) {
    const DRAWS: usize = 40_000;
    let policy = policy(name);
    let mut rng = Rng::seed_from_u64(7);
    let mut seen = [0.0; 4];
    for _ in 0..DRAWS {
        seen[select(&kind(), memories, &*policy, &mut rng).unwrap().value as usize] += 1.0 / DRAWS as f64;
    }
    assert!(seen.iter().zip(expected).all(|(a, b)| (a - b).abs() < 0.01), "{name}: {seen:?}");
}

#[test]
fn selection_follows_each_policy() {
    let memory = filled(4, "worst", &[2, 0, 3, 1]);
    assert_distribution(&[&memory], "uniform", [0.25; 4]);
    assert_distribution(&[&memory], "best", [1.0, 0.0, 0.0, 0.0]);
    assert_distribution(&[&memory], "worst", [0.0, 0.0, 0.0, 1.0]);
    assert_distribution(&[&memory], "favor-best", [0.4, 0.3, 0.2, 0.1]);
    assert_distribution(&[&memory], "favor-worst", [0.1, 0.2, 0.3, 0.4]);
    assert_distribution(&[&memory], "newest", [0.0, 1.0, 0.0, 0.0]);
    assert_distribution(&[&memory], "oldest", [0.0, 0.0, 1.0, 0.0]);
}

#[test]
fn two_memories_read_as_one() {
    let large = filled(3, "worst", &[3, 0, 2]);
    let small = filled(1, "worst", &[1]);
    assert_distribution(&[&large, &small], "favor-best", [0.4, 0.3, 0.2, 0.1]);
}

#[test]
fn no_policy_destroys_the_best() {
    let stream: Vec<u64> = (0..200).map(|i| (i * 37 + 11) % 200).collect();
    for (name, _) in standard() {
        let memory = filled(5, name, &stream);
        assert_eq!((memory.len(), values(&memory)[0]), (5, 0), "{name}");
    }
}

#[test]
fn duplicates_are_refused() {
    assert_eq!(values(&filled(5, "worst", &[4, 2, 4, 2])), [2, 4]);
}

#[test]
fn most_similar_drops_the_worse_of_the_closest_pair() {
    assert_eq!(values(&filled(3, "most-similar", &[0, 50, 100, 49])), [0, 49, 100]);
    assert_eq!(values(&filled(3, "most-similar", &[0, 50, 100, 51])), [0, 50, 100]);
}

#[tokio::test]
async fn a_writer_sees_its_items_before_the_task_has_run() {
    let memory = Arc::new(Memory::spawn("m".into(), kind(), 2, policy("worst"), Rng::seed_from_u64(1)));
    let mut draft = Draft::new(memory.clone(), false);
    let taken = [7, 3, 7, 5].map(|value| draft.insert(&entry(value, value)));
    assert_eq!((taken, values(draft.entries()), memory.version()), ([true, true, false, true], vec![3, 5, 7], 0));
    draft.settle().await;
    assert_eq!((values(draft.entries()), values(&memory.read().entries)), (vec![3, 5], vec![3, 5]));
    assert_eq!(memory.read().since(2).map(|entry| entry.value).collect::<Vec<_>>(), [5.0]);
}
