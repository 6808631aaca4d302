//! The scale of a map.

use super::symbols::{FONT_SIZE, INK};
use crate::api::drawing::Surface;
use crate::api::text::{figure, markup};

/// The bar is at least this long, and less than two and a half times that.
const SHORTEST: f64 = 80.0;

/// A bar of a round length that starts at a point. `per_unit` is the picture's length for a metre, or for a unit of the plane.
pub(super) fn bar(surface: &Surface, per_unit: f64, [left, y]: [f64; 2]) -> String {
    let words = |x: f64, text: &str| format!(r#"<text x="{x:.1}" y="{:.1}">{text}</text>"#, y + FONT_SIZE / 3.0);
    let unit = match surface {
        Surface::Sketch => {
            return format!("<g class=\"scale\">{}</g>\n", words(left, "not to scale, as there are no coordinates"));
        }
        Surface::Earth => "m".to_owned(),
        Surface::Plane(unit) => markup(unit.as_deref().unwrap_or("units of x and y")),
    };
    let length = round_step(SHORTEST / per_unit);
    let (shown, shown_unit) = if unit == "m" && length >= 1000.0 { (length / 1000.0, "km") } else { (length, &*unit) };
    let width = length * per_unit;
    format!(
        r#"<g class="scale" data-per-unit="{per_unit:e}" data-unit="{unit}"><path d="M{left:.1} {:.1}v8h{width:.1}v-8" fill="none" stroke="{INK}" stroke-width="1.5"/>{}</g>
"#,
        y - 4.0,
        words(left + width + 10.0, &format!("{} {shown_unit}", figure(Some(shown)))),
    )
}

/// The least of 1, 2 and 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}
