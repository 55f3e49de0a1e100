//! Paints a field into a PNG image.

use super::html::significant;
use crate::element::{Point, cross, planar};
use crate::output::facets::Facets;
use base64::prelude::{BASE64_STANDARD, Engine};

/// The colours of the field have the indices 1 to this; 0 is the transparent background.
const SHADES: u8 = 255;
/// The most pixels along a side, and in all.
const LONGEST_SIDE: f64 = 1000.0;
const PIXELS: f64 = 300_000.0;

const COLOURS: colorous::Gradient = colorous::VIRIDIS;

/// The part of the plane that a picture shows.
pub struct Frame {
    top_left: Point,
    pixels_per_length: f64,
    pub size: [usize; 2],
}

impl Frame {
    pub fn new(low: Point, high: Point) -> Self {
        let extent = (high - low).xy();
        let pixels_per_length = (LONGEST_SIDE / extent.max()).min((PIXELS / extent.product()).sqrt());
        let size = [extent.x, extent.y].map(|length| ((length * pixels_per_length).ceil() as usize).max(1));
        Frame { top_left: planar(low.x, high.y), pixels_per_length, size }
    }

    pub fn pixel(&self, point: Point) -> Point {
        planar(point.x - self.top_left.x, self.top_left.y - point.y) * self.pixels_per_length
    }
}

/// The least and the greatest finite value.
pub fn range(values: impl Iterator<Item = f64>) -> Option<[f64; 2]> {
    let finite = values.filter(|value| value.is_finite()).map(|value| [value; 2]);
    finite.reduce(|[least, most], [value, _]| [least.min(value), most.max(value)])
}

/// The key to the colours, as HTML.
pub fn scale(range: [f64; 2]) -> String {
    let stops =
        (0..9).map(|stop| format!("#{:x}", COLOURS.eval_rational(stop, 9))).collect::<Vec<_>>().join(",");
    let [least, most] = range.map(|value| significant(value, 4));
    format!(
        "<p>{least} <span class=\"scale\" style=\"background:linear-gradient(90deg,{stops})\"></span> {most}</p>"
    )
}

/// In base64.
pub fn png(facets: &Facets, frame: &Frame, range: [f64; 2]) -> Option<String> {
    encode(facets, frame, range).ok().map(|bytes| BASE64_STANDARD.encode(bytes))
}

fn encode(facets: &Facets, frame: &Frame, range: [f64; 2]) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, frame.size[0] as u32, frame.size[1] as u32);
    let shades = (0..SHADES.into()).flat_map(|shade| COLOURS.eval_rational(shade, SHADES.into()).as_array());
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette([255; 3].into_iter().chain(shades).collect::<Vec<u8>>());
    encoder.set_trns(vec![0]);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&paint(facets, frame, range))?;
    writer.finish()?;
    Ok(bytes)
}

/// Each pixel's shade, interpolated linearly in the triangle that holds its centre. Of several, that with the greatest z.
fn paint(facets: &Facets, frame: &Frame, [least, most]: [f64; 2]) -> Vec<u8> {
    let [width, height] = frame.size;
    let (mut image, mut nearest) = (vec![0; width * height], vec![f64::NEG_INFINITY; width * height]);
    // A uniform field gets one colour, whatever its round-off.
    let spread = (most - least).max(1e-9 * most.abs());
    for corners in &facets.triangles {
        let [a, b, c] = corners.map(|i| frame.pixel(facets.positions[i]) - Point::repeat(0.5));
        let values = corners.map(|i| (facets.values[i] - least) / spread);
        let depths = corners.map(|i| facets.positions[i].z);
        let (low, high) = (a.inf(&b).inf(&c), a.sup(&b).sup(&c));
        let span = |low: f64, high: f64, count: usize| low.ceil() as usize..count.min((high + 1.0) as usize);
        let per_area = 1.0 / cross(b - a, c - a);
        for row in span(low.y, high.y, height) {
            for column in span(low.x, high.x, width) {
                let offset = planar(column as f64, row as f64) - a;
                let (u, v) = (cross(offset, c - a) * per_area, cross(b - a, offset) * per_area);
                let (pixel, at) =
                    (row * width + column, |own: [f64; 3]| own[0] * (1.0 - u - v) + own[1] * u + own[2] * v);
                if u >= -1e-9 && v >= -1e-9 && u + v <= 1.0 + 1e-9 && at(depths) >= nearest[pixel] {
                    nearest[pixel] = at(depths);
                    image[pixel] = 1 + (at(values).clamp(0.0, 1.0) * f64::from(SHADES - 1)) as u8;
                }
            }
        }
    }
    image
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_linear_field_fills_its_triangle_with_y_upwards() {
        let positions = vec![Point::zeros(), Point::x(), Point::y()];
        let facets = Facets {
            positions,
            values: vec![0.0, 0.0, 1.0],
            triangles: vec![[0, 1, 2]],
            ..Facets::default()
        };
        let frame = Frame { top_left: planar(0.0, 1.0), pixels_per_length: 2.0, size: [2, 2] };
        assert_eq!(paint(&facets, &frame, [0.0, 1.0]), [191, 0, 64, 64]);
    }

    #[test]
    fn the_nearest_triangle_hides_the_others() {
        let layer = |z: f64| [Point::zeros(), Point::x(), Point::y()].map(|corner| corner + Point::z() * z);
        let positions = [0.0, 1.0, -1.0].map(layer).concat();
        let values = positions.iter().map(|position| position.z).collect();
        let triangles = vec![[0, 1, 2], [3, 4, 5], [6, 7, 8]];
        let facets = Facets { positions, values, triangles, ..Facets::default() };
        let frame = Frame { top_left: planar(0.0, 1.0), pixels_per_length: 2.0, size: [2, 2] };
        assert_eq!(paint(&facets, &frame, [-1.0, 1.0]), [255, 0, 255, 255]);
    }
}
