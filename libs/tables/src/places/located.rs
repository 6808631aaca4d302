//! Whether some coordinates lie on a plane or on the earth, and in what unit.

use ateam::input::{Decision, Doubt, Ground, Input, Source, excerpt};
use ateam::{Error, Result};

use super::system::System;
use crate::{Places, Radius, Unit};

type Point = [f64; 2];

/// A bare radius of this many times the span of the places is no distance on their plane.
const VAST_RADIUS: f64 = 10.0;
/// At this slope, a height adds 3% to a distance. Land is seldom steeper.
const STEEP: f64 = 0.25;

pub(super) fn is_on_earth(point: &Point) -> bool {
    point[0].abs() <= 360.0 && point[1].abs() <= 90.0
}

/// Planar coordinates mostly start near zero, or are large. Degrees are small and have fractions, and
/// lie in a patch away from zero, or else span the globe.
fn look_like_degrees(points: &[Point]) -> bool {
    let range = |axis: usize| {
        let values = points.iter().map(|point| point[axis]);
        (values.clone().fold(f64::INFINITY, f64::min), values.fold(f64::NEG_INFINITY, f64::max))
    };
    let ranges = [range(0), range(1)];
    let is_apart = |&(low, high): &(f64, f64)| low.max(-high) > (0.5 * (high - low)).max(1.0);
    let spans_globe = |&(low, high): &(f64, f64)| low < -90.0 && high > 90.0;
    let fits = |latitude: usize| {
        points.iter().all(|point| point[latitude].abs() <= 90.0 && point[1 - latitude].abs() <= 180.0)
    };
    // An example that is made by hand has tenths at most, and a tenth of a degree is 11 km.
    let is_fine = |value: &&f64| (10.0 * **value - (10.0 * **value).round()).abs() > 1e-6;
    let with_fractions = points.as_flattened().iter().filter(is_fine).count();
    (fits(0) || fits(1))
        && with_fractions > points.len()
        && ranges.iter().any(|range| is_apart(range) || spans_globe(range))
}

/// What `--geographic` or `--planar` says.
pub(super) fn told_geographic(input: &Input) -> Result<Option<bool>> {
    match (input.option("geographic"), input.option("planar")) {
        (Some(_), Some(_)) => Err(Error::new("give --geographic or --planar, not both")),
        (geographic, planar) => Ok(geographic.map(|_| true).or(planar.map(|_| false))),
    }
}

/// Places, with what their table says of their coordinates.
#[derive(Clone)]
pub struct Located {
    /// The places.
    pub places: Places,
    /// The system of their plane, if it has a name.
    system: Option<System>,
    /// Whether it is open if they are degrees, and whether their heights count. Neither matters to a drawing.
    doubt: Option<Doubt>,
    of_heights: Option<Doubt>,
}

impl From<Places> for Located {
    fn from(places: Places) -> Self {
        Self { places, system: None, doubt: None, of_heights: None }
    }
}

fn on_earth(ground: Ground, why: &str) -> Decision {
    let decision = Decision::new(ground, format!("the coordinates are longitude and latitude{why}"));
    decision.settled_by("geographic", "").or("the coordinates lie on a plane", "planar", "")
}

fn earth_or_plane(source: &Source, cause: &str) -> Doubt {
    let doubt = Doubt::new(cause).or("the coordinates are longitude and latitude", "geographic", "");
    doubt.or("the coordinates lie on a plane", "planar", "").in_file(source.name())
}

impl Located {
    /// Points in a named system, or in none. With no more to go by, they are drawn as degrees if they `lean` so.
    pub fn of(input: &Input, source: &Source, points: Vec<Point>, system: Option<&str>, lean: bool) -> Result<Self> {
        let told = told_geographic(input)?;
        let mut own = Self::from(Places::new(points, told == Some(true)));
        match (system.map(|name| (name, System::named(name))), told) {
            (Some((_, Some(system))), None) if system.has_degrees() => {
                own.places.geographic = true;
                source.decide(on_earth(Ground::Headed, &format!(", in {}", system.name)));
            }
            (Some((_, Some(system))), _) if !system.has_degrees() => own.project(source, system, told)?,
            (_, Some(true)) => source.decide(on_earth(Ground::Told, "")),
            (_, Some(false)) => {}
            (Some((name, _)), None) => {
                own.doubt =
                    Some(earth_or_plane(source, &format!("the coordinates' system `{}` is unknown", excerpt(name))));
            }
            (None, None) if look_like_degrees(&own.places.points) => {
                let radius = input.option("radius").and_then(|text| Radius::parse(text).ok());
                let is_of_earth =
                    |radius: &Radius| radius.unit.is_some() || radius.amount > VAST_RADIUS * own.places.span();
                if radius.as_ref().is_some_and(is_of_earth) {
                    own.places.geographic = true;
                    source.decide(on_earth(Ground::Forced, ", as the radius means nothing on their plane"));
                } else {
                    own.places.geographic = lean;
                    own.doubt = Some(earth_or_plane(source, "the coordinates look like degrees"));
                }
            }
            (None, None) => {}
        }
        Ok(own)
    }

    /// A map that stretches, as Web Mercator does, is turned back into degrees.
    fn project(&mut self, source: &Source, system: System, told: Option<bool>) -> Result<()> {
        let outside = || source.error(format!("some coordinates lie outside their system {}", system.name));
        let stays = match told {
            Some(geographic) => !geographic,
            None => system.is_true_to_scale(&self.places.points).ok_or_else(outside)?,
        };
        if stays {
            let finding = format!("distances are straight lines in {}, in its own unit", system.name);
            source.decide(Decision::new(Ground::Headed, finding).settled_by("planar", ""));
            source.calls(crate::terms::PLANE, system.unit().symbol);
            self.system = Some(system);
        } else {
            self.places = Places::new(system.on_earth(&self.places.points).ok_or_else(outside)?, true);
            let decision =
                Decision::new(Ground::Headed, format!("distances are on the earth, and not in {}", system.name));
            source.decide(decision.settled_by("geographic", "").or("distances are on its plane", "planar", ""));
        }
        Ok(())
    }

    /// Notes the places' heights, which no distance takes in.
    pub(super) fn with_heights(mut self, source: &Source, heights: &[f64]) -> Self {
        let vary = heights.windows(2).any(|pair| pair[0] != pair[1]);
        if vary && (!self.places.geographic || self.places.steepest(heights) > STEEP) {
            let doubt = Doubt::new("the places differ in height").assuming("heights do not matter", "flat");
            self.of_heights = Some(doubt.otherwise("give a table of their distances").in_file(source.name()));
        }
        self
    }

    /// Other points of the same kind.
    pub fn with_points(&self, points: Vec<Point>) -> Self {
        let Self { system, doubt, of_heights, .. } = self;
        let (system, doubt, of_heights) = (system.clone(), doubt.clone(), of_heights.clone());
        Self { places: self.places.with_points(points), system, doubt, of_heights }
    }

    /// Asks what is still open. Call it before any distance is measured between them.
    pub fn measure(&self, source: &Source) {
        for doubt in self.doubt.iter().chain(&self.of_heights) {
            source.ask(doubt.clone());
        }
    }

    /// The unit of the distances between them, if it is known.
    pub fn unit(&self) -> Option<Unit> {
        if self.places.geographic { Some(Unit::METRE) } else { self.system.as_ref().map(System::unit) }
    }

    /// Reads a distance, which may have a unit if they have one.
    pub fn distance(&self, text: &str) -> Result<f64> {
        let no_unit = "a unit needs latitudes and longitudes; give a bare number in the file's own unit, or --geographic if x and y are degrees";
        Radius::parse(text)?.measured_in(self.unit(), no_unit)
    }

    /// The nearest of some junctions to each of these places, which `label` names. Asks about one that is far from all.
    pub fn join(&mut self, source: &Source, mut junctions: Self, label: impl Fn(usize) -> String) -> Result<Vec<u32>> {
        /// Farther from every junction than this share of the roads' span, a place is on another map.
        const FAR: f64 = 0.5;
        Self::align(source, [self, &mut junctions])?;
        let nearest = junctions.places.nearest(self.places.points.iter().copied());
        let far = FAR * junctions.places.span();
        if let Some(place) = nearest.iter().position(|own| own.1 > far) {
            let doubt =
                Doubt::new(format!("`{}` lies {:.0} from the nearest junction", label(place), nearest[place].1))
                    .assuming("a place joins the nearest junction, however far", "far-places");
            source.ask(doubt.otherwise("check its coordinates"));
        }
        source.decide(Decision::new(Ground::Headed, "each row joins the junction that is nearest to its coordinates"));
        Ok(nearest.into_iter().map(|own| own.0).collect())
    }

    /// Brings two tables' places into one system, and [measures](Self::measure) them.
    pub fn align(source: &Source, both: [&mut Self; 2]) -> Result<()> {
        let names = [0, 1].map(|side| both[side].system.as_ref().map(|system| system.name.clone()));
        let is_sure_of_earth = both.iter().any(|own| own.places.geographic && own.doubt.is_none());
        let needs_earth = is_sure_of_earth || matches!(&names, [Some(a), Some(b)] if a != b);
        for own in both {
            if needs_earth && (!own.places.geographic || own.doubt.is_some()) {
                let as_degrees = || {
                    Some(own.places.points.clone())
                        .filter(|points| own.doubt.is_some() && points.iter().all(is_on_earth))
                };
                let points = own.system.take().map_or_else(as_degrees, |system| system.on_earth(&own.places.points));
                let cause = "one table has latitudes and longitudes, and the other x and y; if those are degrees, pass --geographic";
                (own.places, own.doubt) = (Places::new(points.ok_or_else(|| source.error(cause))?, true), None);
                source
                    .decide(Decision::new(Ground::Forced, "both tables are measured on the earth, as they must agree"));
            }
            own.measure(source);
        }
        Ok(())
    }
}
