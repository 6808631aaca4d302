//! The scale of a map.

use super::INK;
use crate::api::text::figure;

/// The bar is at most this long.
const LONGEST: f64 = 220.0;

/// A bar of a round length that ends at `corner`. `per_unit` is the picture's length for a metre, or for a unit of the plane.
pub(super) fn bar(per_unit: f64, geographic: bool, [right, top]: [f64; 2]) -> String {
    let length = round_step(LONGEST / per_unit / 2.5);
    let words = match geographic {
        _ if !(1e-9..1e18).contains(&length) => return String::new(),
        true if length >= 1000.0 => format!("{} km", figure(Some(length / 1000.0))),
        true => format!("{} m", figure(Some(length))),
        false => figure(Some(length)),
    };
    let width = length * per_unit;
    format!(
        "<path d=\"M{right:.1} {:.1}v8h-{width:.1}v-8\" fill=\"none\" stroke=\"{INK}\" stroke-width=\"2\"/>\
        <text x=\"{:.1}\" y=\"{:.1}\" text-anchor=\"end\" fill=\"{INK}\">{words}</text>\n",
        top - 4.0,
        right - width - 10.0,
        top + 7.0
    )
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}
