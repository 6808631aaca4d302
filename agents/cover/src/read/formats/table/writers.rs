//! The tables of distances that well-known programs write.

use ateam::input::{Row, heading_is};
use ateam_tables::Unit;

/// One program's layout. Headings match as [`heading_is`] says.
pub(super) struct Writer {
    pub name: &'static str,
    origins: &'static [&'static str],
    destinations: &'static [&'static str],
    /// How the headings of its distances start.
    distances: &'static [&'static str],
    /// The columns that it adds and that never matter.
    extras: &'static [&'static str],
    /// The unit of its distances, where their headings give none.
    pub unit: Option<Unit>,
}

const WRITERS: [Writer; 4] = [
    Writer {
        name: "ArcGIS's origin-destination lines",
        origins: &["OriginID", "OriginOID"],
        destinations: &["DestinationID", "DestinationOID"],
        distances: &["total_"],
        extras: &[
            "OBJECTID",
            "OID",
            "FID",
            "Name",
            "OriginName",
            "DestinationName",
            "DestinationRank",
            "Shape",
            "Shape_Length",
        ],
        unit: None,
    },
    Writer {
        name: "the matrix of QGIS's QNEAT3",
        origins: &["origin_id"],
        destinations: &["destination_id"],
        distances: &["total_cost"],
        extras: &["fid", "entry_cost", "network_cost", "exit_cost"],
        unit: None,
    },
    Writer {
        name: "QGIS's distance matrix",
        origins: &["InputID"],
        destinations: &["TargetID"],
        distances: &["distance"],
        extras: &["fid"],
        unit: None,
    },
    Writer {
        name: "the travel times of r5py or r5r",
        origins: &["from_id"],
        destinations: &["to_id"],
        distances: &["travel_time"],
        extras: &[],
        unit: Some(Unit::MINUTE),
    },
];

impl Writer {
    pub fn of(header: &Row) -> Option<&'static Self> {
        WRITERS
            .iter()
            .find(|writer| writer.ends(header).is_some() && header.cells().any(|cell| writer.is_distance(cell)))
    }

    /// The columns of its origins and of its destinations.
    pub fn ends(&self, header: &Row) -> Option<[usize; 2]> {
        Some([header.find(self.origins)?, header.find(self.destinations)?])
    }

    pub fn is_distance(&self, heading: &str) -> bool {
        self.distances.iter().any(|start| heading.to_lowercase().starts_with(start))
    }

    pub fn is_extra(&self, heading: &str) -> bool {
        heading_is(heading, self.extras)
    }
}
