//! The questions that the siting family answers: those of distances, and covers with capacities.

use ateam::input::Input;
use ateam::{Error, Result, unknown};
use ateam_cover_model::Kind;
use ateam_siting::{Aim, Distances, Pairs, Rounding, Siting};

use super::{Attribute, Options, Question, Side};

pub(crate) fn rounding(input: &Input) -> Result<Rounding> {
    match input.option("round-distances") {
        None => Ok(Rounding::None),
        Some("down") => Ok(Rounding::Down),
        Some("nearest") => Ok(Rounding::Nearest),
        Some(other) => Err(Error::new(unknown("value of --round-distances", other, ["down", "nearest"]))),
    }
}

impl Side {
    fn described(&mut self) -> ateam_siting::Side {
        ateam_siting::Side {
            names: self.names().map(<[String]>::to_vec),
            points: self.places(),
            columns: std::mem::take(&mut self.own_columns),
        }
    }
}

impl Question {
    /// The distances, if the input has any.
    pub(super) fn take_distances(&mut self, rounding: Rounding) -> Option<Distances> {
        let on_points = self.sets.places().zip(self.elements.places()).filter(|_| self.is_on_points);
        let points = on_points.map(|(sites, places)| Distances::Points { sites, places, rounding });
        points.or_else(|| Some(Distances::Pairs(self.pairs.take()?.for_places(self.elements.count()))))
    }

    pub(super) fn siting(mut self, input: &Input, options: &Options) -> Result<Siting> {
        let source = input.source();
        let aim = options.aim().unwrap_or(if options.goal.max_cover { Aim::MaxCover } else { Aim::Cover });
        let name = options.aim().and(options.problem).unwrap_or("a cover with capacities");
        let (sites, places) = (self.sets.count(), self.elements.count());
        let has_times = self.elements.values(Attribute::Times).iter().flatten().any(|&times| times != 1.0);
        let penalties = self.elements.take(Attribute::Penalty);
        if let Some(option) = ["times", "coverage", "repeat"]
            .into_iter()
            .find(|option| input.option(option).is_some())
            .or(has_times.then_some("times"))
        {
            return Err(source.error(format!("{name} sends each element to one site, and does not take `{option}`")));
        } else if self.kind.or(options.kind).is_some_and(|kind| kind != Kind::Cover)
            || options.is_hitting()
            || self.maximise == Some(true)
            || self.offset != 0.0
        {
            return Err(source.error("capacities are for cover, max-cover and the siting problems"));
        } else if aim == Aim::Center && penalties.is_some() {
            return Err(source.error("p-center serves every place, so penalties mean nothing in it"));
        }
        let (required, forbidden) = self.sets.fixed(input)?;
        let mut statuses = vec![None; sites];
        for (members, status) in [(required, true), (forbidden, false)] {
            members.into_iter().for_each(|site| statuses[site as usize] = Some(status));
        }
        let costs = self.sets.complete(source, Attribute::Cost, 1.0);
        if aim == Aim::Location && costs.is_none() {
            return Err(source.error("facility-location needs the sites' costs, in a column `cost`"));
        }
        let capacities = self.sets.take(Attribute::Capacity);
        if let Some(site) = capacities.iter().flatten().position(Option::is_none) {
            let finding =
                format!("`{}`, and any other site with no capacity, has no limit", self.sets.label(site as u32));
            source.decide(ateam::input::Decision::assumed("blank-capacity", finding).otherwise("fill in the blanks"));
        }
        let weights = self.elements.complete(source, Attribute::Weight, 1.0).unwrap_or_else(|| vec![1.0; places]);
        let loads = self.elements.take(Attribute::Load).unwrap_or_else(|| vec![None; places]);
        let distances = self.take_distances(rounding(input)?);
        let members =
            (0..).zip(self.members.iter()).flat_map(|(site, list)| list.iter().map(move |&place| (place, site, 0.0)));
        Ok(Siting {
            aim,
            has_lengths: distances.is_some(),
            distances: distances.unwrap_or_else(|| Distances::Pairs(Pairs::new(places, members.collect()))),
            rules: self.rules(input)?,
            sites: self.sets.described(),
            places: self.elements.described(),
            radius: self.radius,
            costs: costs.unwrap_or_else(|| vec![1.0; sites]),
            statuses,
            capacities,
            loads: loads.into_iter().zip(&weights).map(|(load, &weight)| load.unwrap_or(weight)).collect(),
            weights,
            penalties: penalties.unwrap_or_else(|| vec![None; places]),
            max_sets: options.goal.max_sets,
            budget: options.goal.budget,
        })
    }
}
