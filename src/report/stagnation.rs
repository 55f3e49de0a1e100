//! A reacting gas's temperatures and species along the stagnation line.

use super::chart::{Chart, Scale, Series, Style};
use super::html;
use crate::output::stagnation::{SPECIES, VIBRATIONAL};

/// The gas is disturbed where its temperature is off the stream's by this share of the most that it is.
const DISTURBED: f64 = 0.02;
/// The charts go on for this share beyond that.
const MARGIN: f64 = 0.15;
/// The least mole fraction that is drawn.
const TRACE: f64 = 1e-5;

/// From the columns of `stagnation.csv`. `None` if there are none.
pub fn section(columns: &[(String, Vec<f64>)], has_walls: bool) -> Option<String> {
    let column = |name: &str| columns.iter().find(|own| own.0 == name).map(|own| &own.1);
    let (distances, xs, kelvins) = (column("s")?, column("x")?, column("si_temperature")?);
    let ambient = kelvins.last()?;
    let most = kelvins.iter().map(|own| (own - ambient).abs()).fold(0.0, f64::max);
    let reach = distances.get(kelvins.iter().rposition(|own| (own - ambient).abs() >= DISTURBED * most)?)?;
    let count = distances.partition_point(|&own| !has_walls || own <= reach * (1.0 + MARGIN)) + 1;
    let line = |name: &str, values: &[f64]| {
        let points = xs.iter().zip(values).take(count).map(|(&x, &value)| [x, value, 0.0]);
        Series::new(name, Style::Line, points.filter(|point| point[1] > TRACE))
    };
    let temperatures =
        [line("T", kelvins)].into_iter().chain(column(VIBRATIONAL).map(|own| line("vibrational", own)));
    let species = columns.iter().filter_map(|(name, values)| Some(line(name.strip_prefix(SPECIES)?, values)));
    let charts = [
        Chart { title: "Temperature, K", x_name: "x", series: temperatures.collect(), ..Chart::default() },
        Chart {
            title: "Mole fractions",
            x_name: "x",
            y_scale: Scale::Logarithmic,
            series: species.collect(),
            ..Chart::default()
        },
    ];
    let title = if has_walls { "Along the stagnation line" } else { "Along the stream" };
    Some(html::element("h2", title) + &html::row(charts.map(Chart::html)))
}
