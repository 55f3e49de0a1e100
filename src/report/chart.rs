//! Line charts with error bars, as inline SVG.

use super::html;
use plotters::prelude::*;
use std::ops::Range;

/// Plotters rounds to whole pixels, so charts are drawn this many times larger than they are shown.
const ZOOM: u32 = 4;
/// Plotters' arithmetic on ranges must not overflow.
const LARGEST: f64 = 1e100;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Scale {
    #[default]
    Linear,
    /// Only whole numbers get a label.
    Count,
    Logarithmic,
    /// Linear, and falling upwards.
    Inverted,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Line,
    LineAndDots,
    /// Red crosses, for what went wrong.
    Crosses,
}

pub struct Series {
    /// Series with one name share a colour and a key.
    pub name: String,
    pub style: Style,
    /// x, y, and the error of y.
    pub points: Vec<[f64; 3]>,
}

#[derive(Default)]
pub struct Chart<'a> {
    pub title: &'a str,
    pub x_name: &'a str,
    pub x_scale: Scale,
    pub y_scale: Scale,
    pub series: Vec<Series>,
}

impl Series {
    pub fn new(name: impl Into<String>, style: Style, points: impl Iterator<Item = [f64; 3]>) -> Self {
        Series { name: name.into(), style, points: points.collect() }
    }
}

impl Scale {
    fn label(self, value: f64) -> String {
        match self {
            Scale::Count if (value - value.round()).abs() > 1e-6 => String::new(),
            Scale::Logarithmic => html::significant(10f64.powf(value), 2),
            Scale::Inverted => Scale::Linear.label(-value),
            _ if value.abs() < 1e-14 => "0".to_owned(),
            _ => html::significant(value, 8),
        }
    }
}

impl Chart<'_> {
    /// A figure with its key, or nothing if no point can be drawn.
    pub fn html(mut self) -> String {
        for series in &mut self.series {
            for point in &mut series.points {
                match self.y_scale {
                    Scale::Logarithmic => *point = [point[0], point[1].log10(), 0.0],
                    Scale::Inverted => point[1] = -point[1],
                    Scale::Linear | Scale::Count => {}
                }
            }
            series.points.retain(|point| point.iter().all(|value| value.abs() < LARGEST));
        }
        self.series.retain(|series| !series.points.is_empty());
        let mut svg = String::new();
        if self.series.is_empty() || self.draw(&mut svg).is_err() {
            return String::new();
        }
        for (name, RGBColor(red, green, blue)) in self.colours().into_iter().filter(|key| !key.0.is_empty()) {
            let name = html::element("span", name);
            svg += &format!("<span class=\"key\" style=\"color:rgb({red},{green},{blue})\">■ {name}</span>");
        }
        html::figure(self.title, &svg)
    }

    fn colours(&self) -> indexmap::IndexMap<&str, RGBColor> {
        let mut colours = indexmap::IndexMap::new();
        for series in &self.series {
            let index = if series.style == Style::Crosses { 3 } else { colours.len() % 10 };
            let colorous::Color { r, g, b } = colorous::CATEGORY10[index];
            colours.entry(series.name.as_str()).or_insert(RGBColor(r, g, b));
        }
        colours
    }

    fn draw(&self, svg: &mut String) -> Result<(), Box<dyn std::error::Error>> {
        let points = || self.series.iter().flat_map(|series| &series.points);
        let across = padded(points().map(|point| point[0]), 0.5);
        let up = padded(points().flat_map(|&[_, y, error]| [y - error, y + error]), 1e-6);
        let area = SVGBackend::with_string(svg, (420 * ZOOM, 270 * ZOOM)).into_drawing_area();
        let mut chart = ChartBuilder::on(&area)
            .margin(8 * ZOOM)
            .x_label_area_size(36 * ZOOM)
            .y_label_area_size(62 * ZOOM)
            .build_cartesian_2d(across, up)?;
        chart
            .configure_mesh()
            .x_labels(8)
            .y_labels(7)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1).stroke_width(ZOOM))
            .axis_style(BLACK.mix(0.6).stroke_width(ZOOM))
            .set_all_tick_mark_size(3 * ZOOM)
            .label_style(("sans-serif", 16 * ZOOM))
            .x_desc(self.x_name)
            .x_label_formatter(&|&x| self.x_scale.label(x))
            .y_label_formatter(&|&y| self.y_scale.label(y))
            .draw()?;
        let colours = self.colours();
        for Series { name, style, points } in &self.series {
            let colour = colours[name.as_str()];
            let (pen, places) = (colour.stroke_width(2 * ZOOM), points.iter().map(|&[x, y, _]| (x, y)));
            if *style == Style::Crosses {
                chart.draw_series(places.map(|place| Cross::new(place, 5 * ZOOM, pen)))?;
                continue;
            }
            chart.draw_series(LineSeries::new(places.clone(), pen))?;
            if *style == Style::LineAndDots {
                chart.draw_series(places.map(|place| Circle::new(place, 3 * ZOOM, colour.filled())))?;
            }
            let bar = |&[x, y, error]: &[f64; 3]| {
                PathElement::new([(x, y - error), (x, y + error)], colour.stroke_width(ZOOM))
            };
            chart.draw_series(points.iter().filter(|point| point[2] > 0.0).map(bar))?;
        }
        Ok(area.present()?)
    }
}

/// The values' range with a margin. Values that differ only by round-off get the margin `flat`.
fn padded(values: impl Iterator<Item = f64>, flat: f64) -> Range<f64> {
    let (low, high) =
        values.fold((LARGEST, -LARGEST), |(low, high), value| (low.min(value), high.max(value)));
    let size = low.abs().max(high.abs());
    let margin = if high - low > 1e-12 + 1e-7 * size { 0.05 * (high - low) } else { flat.max(0.1 * size) };
    low - margin..high + margin
}

#[cfg(test)]
mod tests {
    use super::*;

    fn drawn(y_scale: Scale, values: &[f64]) -> String {
        let series = Series::new("<b>", Style::LineAndDots, values.iter().map(|&y| [1.0, y, 0.0]));
        Chart { x_name: "<i>", y_scale, series: vec![series], ..Chart::default() }.html()
    }

    #[test]
    fn only_finite_points_are_drawn_and_names_stay_text() {
        let chart = drawn(Scale::Linear, &[f64::NAN, 2.0, f64::INFINITY, 2.0 + 4e-16, -1e308]);
        assert_eq!(chart.matches("<circle").count(), 2);
        assert!(chart.contains("&lt;b&gt;") && chart.contains("&lt;i&gt;"));
        assert_eq!(drawn(Scale::Logarithmic, &[0.0, -1.0]), "");
    }
}
