//! What people are shown of a siting question and of its answers.

use ateam::input::excerpt;
use ateam::{Allowance, Conflict, Drawing, Instance, Report, Sheet};
use ateam_binary::toolkit::InfeasibleSubsystem;
use ateam_cover::report::Service;
use ateam_tables::{Answer, Distances};

use crate::Siting;
use crate::kernels::program::Formulation;

impl Siting {
    fn service(&self, answer: &Answer) -> Option<Service<'_>> {
        let (open, trips) = self.read(answer).ok()?;
        Some(Service {
            sites: &self.sites,
            places: &self.places,
            existing: open.iter().copied().filter(|&site| self.statuses[site as usize] == Some(true)).collect(),
            open,
            trips,
            has_lengths: self.has_lengths,
            has_straight_lines: matches!(self.distances, Distances::Points { .. }),
            weights: Some(&self.weights),
            loads: Some(&self.loads),
            radius: self.radius,
        })
    }
}

impl Report<Answer> for Siting {
    fn sample(&self) -> Vec<String> {
        const SHOWN: usize = 3;
        let site = |site: u32| {
            let capacity = Some(self.capacity(site)).filter(|capacity| capacity.is_finite());
            let capacity = capacity.map_or(String::new(), |capacity| format!(" and takes a load of {capacity}"));
            format!("site `{}` costs {}{capacity}", excerpt(&self.sites.name(site)), self.costs[site as usize])
        };
        let place = |place: u32| {
            let distance =
                self.distances.between(place, 0).map_or("has no route".to_owned(), |distance| format!("is {distance}"));
            format!(
                "place `{}` weighs {}, and {distance} from the first site",
                excerpt(&self.places.name(place)),
                self.weights[place as usize]
            )
        };
        (0..self.costs.len() as u32).take(SHOWN).map(site).chain(self.place_ids().take(SHOWN).map(place)).collect()
    }

    fn conflict(&self, allowance: &Allowance) -> Option<Conflict> {
        if let Some(shortfall) = self.shortfall() {
            return Some(shortfall.conflict);
        }
        let Formulation { program, restrictions, .. } = Formulation::of_rules(self)?;
        let subsystem =
            InfeasibleSubsystem::new(&program, |row| restrictions[row].clone(), |site| self.sites.name(site));
        Some(subsystem.conflict(allowance))
    }

    fn renders(&self) -> &'static [&'static str] {
        if self.sites.points.is_some() || self.places.points.is_some() { &["csv", "svg", "geojson"] } else { &["csv"] }
    }

    fn sheet(&self, answer: &Answer) -> Option<Sheet> {
        let service = self.service(answer)?;
        Some(service.describe_sites(service.list_sites(&self.costs, self.capacities.as_deref()), true))
    }

    fn table_names(&self) -> &'static [&'static str] {
        &["assignment"]
    }

    fn table(&self, _: &str, answers: &[Answer]) -> Option<Sheet> {
        Some(self.service(answers.first()?)?.assignment())
    }

    fn drawing(&self, answer: &Answer) -> Option<Drawing> {
        self.service(answer)?.drawing(self.problem())
    }

    fn summary(&self, answer: &Answer) -> (Vec<String>, Option<Sheet>) {
        let Some(service) = self.service(answer) else { return Default::default() };
        let sheet = service.describe_sites(service.list_sites(&self.costs, self.capacities.as_deref()), false);
        ([Some(service.headline()), service.spread()].into_iter().flatten().collect(), Some(sheet))
    }

    fn choices(&self, answer: &Answer) -> Vec<String> {
        answer.choices()
    }

    fn left_out(&self, answer: &Answer, most: usize) -> Vec<(String, &'static str)> {
        answer.left_out(self.costs.len(), self.sites.names.as_deref(), most)
    }
}
