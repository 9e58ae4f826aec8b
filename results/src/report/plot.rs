//! Line plots as SVG.

use std::ops::Range;

use plotters::prelude::*;

use super::lettering::{FONT_SIZE, caption, spread_out};
use crate::outline;

/// The backend rounds to whole pixels, so it draws at twice the size shown.
const SIZE: (u32, u32) = (1800, 520);

/// Okabe and Ito's palette, which colour-blind readers can tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each is the colour that it names")]
pub enum Colour {
    Blue,
    Sky,
    Orange,
    Vermilion,
    Green,
    Purple,
    Grey,
    Black,
}

impl Colour {
    pub(super) fn css(self) -> String {
        css(self.rgb().into())
    }

    pub(crate) fn rgb(self) -> RGBColor {
        match self {
            Self::Blue => RGBColor(0, 114, 178),
            Self::Sky => RGBColor(86, 180, 233),
            Self::Orange => RGBColor(230, 159, 0),
            Self::Vermilion => RGBColor(213, 94, 0),
            Self::Green => RGBColor(0, 158, 115),
            Self::Purple => RGBColor(204, 121, 167),
            Self::Grey => RGBColor(176, 184, 192),
            Self::Black => RGBColor(27, 33, 40),
        }
    }
}

fn css(RGBAColor(red, green, blue, alpha): RGBAColor) -> String {
    format!("rgba({red},{green},{blue},{alpha})")
}

/// At most `most` points of a table's rows, with NaN for a blank.
pub(super) fn series<T>(
    rows: &[T],
    most: usize,
    point: impl Fn(&T) -> (f64, Option<f32>),
) -> Vec<[f64; 2]> {
    let points =
        rows.iter().map(point).map(|(time_s, value)| [time_s, value.map_or(f64::NAN, f64::from)]);
    outline(&points.collect::<Vec<_>>(), most)
}

enum Marks {
    Line(Vec<[f64; 2]>, u32),
    Dots(Vec<[f64; 2]>),
    Band(Vec<[f64; 3]>),
    Spans(Vec<[f64; 2]>),
    /// Upright lines in order, each with a number and a text.
    Moments(Vec<(f64, u32, String)>),
    Tags(Vec<([f64; 2], String)>),
}

impl Marks {
    /// Returns whether anything is left.
    fn crop(&mut self, &Range { start, end }: &Range<f64>) -> bool {
        // The ends of a fit may lie outside by rounding.
        let slack = 1e-3 * (end - start);
        let is_shown = |x: f64| (start - slack..=end + slack).contains(&x);
        match self {
            Self::Line(points, _) | Self::Dots(points) => {
                points.retain(|point| is_shown(point[0]));
                !points.is_empty()
            }
            Self::Band(points) => {
                points.retain(|point| is_shown(point[0]));
                !points.is_empty()
            }
            Self::Spans(spans) => {
                spans.retain(|span| span[1] >= start && span[0] <= end);
                spans.iter_mut().flatten().for_each(|edge| *edge = edge.clamp(start, end));
                !spans.is_empty()
            }
            Self::Moments(_) | Self::Tags(_) => true,
        }
    }
}

struct Layer {
    name: String,
    colour: RGBAColor,
    marks: Marks,
}

/// A plot that is built layer by layer. A value of NaN leaves a gap, and an empty name leaves a
/// layer out of the legend.
pub struct Plot {
    labels: [String; 2],
    x_range: Option<Range<f64>>,
    /// Whether what lies outside that is left out.
    is_cropped: bool,
    height: u32,
    layers: Vec<Layer>,
}

impl Plot {
    /// Starts a plot with these axis labels.
    pub fn new(x_label: &str, y_label: &str) -> Self {
        Self {
            labels: [x_label.into(), y_label.into()],
            x_range: None,
            is_cropped: false,
            height: SIZE.1,
            layers: Vec::new(),
        }
    }

    /// Fixes the horizontal axis, which otherwise fits the points.
    pub fn x_range(mut self, from: f64, to: f64) -> Self {
        self.x_range = (to > from).then_some(from..to);
        self
    }

    /// Fixes the horizontal axis, and leaves out what later layers have beyond it.
    pub(super) fn only_within(self, from: f64, to: f64) -> Self {
        Self { is_cropped: true, ..self.x_range(from, to) }
    }

    /// In half-pixels.
    pub(crate) fn height(self, height: u32) -> Self {
        Self { height, ..self }
    }

    fn layer(mut self, name: &str, colour: RGBAColor, is_empty: bool, mut marks: Marks) -> Self {
        let shown = self.x_range.as_ref().filter(|_| self.is_cropped);
        let is_empty = is_empty || shown.is_some_and(|shown| !marks.crop(shown));
        self.layers.extend((!is_empty).then(|| Layer { name: name.into(), colour, marks }));
        self
    }

    /// Adds a line, `width` half-pixels wide.
    pub fn line(self, name: &str, colour: Colour, width: u32, points: Vec<[f64; 2]>) -> Self {
        let is_empty = points.iter().all(|point| point[1].is_nan());
        self.layer(name, colour.rgb().into(), is_empty, Marks::Line(points, width))
    }

    /// Adds dots.
    pub fn dots(self, name: &str, colour: Colour, mut points: Vec<[f64; 2]>) -> Self {
        points.retain(|point| !point[1].is_nan());
        self.layer(name, colour.rgb().into(), points.is_empty(), Marks::Dots(points))
    }

    /// Fills between the lower and upper values of points `[x, lower, upper]`.
    pub fn band(self, name: &str, colour: Colour, opacity: f64, points: Vec<[f64; 3]>) -> Self {
        self.layer(name, colour.rgb().mix(opacity), points.is_empty(), Marks::Band(points))
    }

    /// Shades stretches `[from, to]` of the horizontal axis.
    pub fn spans(self, name: &str, colour: Colour, spans: Vec<[f64; 2]>) -> Self {
        self.layer(name, colour.rgb().mix(0.22), spans.is_empty(), Marks::Spans(spans))
    }

    /// Adds a thin, pale line that stays out of the legend.
    pub(crate) fn faint_line(self, colour: Colour, points: Vec<[f64; 2]>) -> Self {
        self.layer("", colour.rgb().mix(0.45), points.is_empty(), Marks::Line(points, 2))
    }

    /// Adds a numbered upright line at each place that the horizontal axis shows.
    pub(super) fn moments(self, mut moments: Vec<(f64, u32, String)>) -> Self {
        let is_shown = |x: f64| self.x_range.as_ref().is_none_or(|it| it.start <= x && x <= it.end);
        moments.retain(|moment| is_shown(moment.0));
        self.layer("", Colour::Black.rgb().mix(0.6), moments.is_empty(), Marks::Moments(moments))
    }

    /// Adds a few letters to the right of each point.
    pub(crate) fn tags(self, tags: Vec<([f64; 2], String)>) -> Self {
        self.layer("", Colour::Black.rgb().into(), tags.is_empty(), Marks::Tags(tags))
    }

    pub(super) fn legend(&self) -> Vec<(&str, String)> {
        let mut legend = Vec::new();
        for layer in self.layers.iter().filter(|layer| !layer.name.is_empty()) {
            let entry = (layer.name.as_str(), css(layer.colour));
            if !legend.contains(&entry) {
                legend.push(entry);
            }
        }
        legend
    }

    fn range(&self, axis: usize, padding: f64) -> Option<Range<f64>> {
        let mut low = f64::MAX;
        let mut high = f64::MIN;
        let mut cover = |values: &[f64]| {
            for &value in values.iter().filter(|value| value.is_finite()) {
                low = low.min(value);
                high = high.max(value);
            }
        };
        for layer in &self.layers {
            match &layer.marks {
                Marks::Line(points, _) | Marks::Dots(points) => {
                    points.iter().for_each(|it| cover(&[it[axis]]))
                }
                Marks::Band(points) => points.iter().for_each(|it| cover(&it[axis..=2 * axis])),
                Marks::Spans(_) | Marks::Moments(_) | Marks::Tags(_) => {}
            }
        }
        // A range of rounding noise would send the search for tick marks round in circles.
        let least = 1e-4 * high.abs().max(low.abs()).max(1e-20);
        let margin = if high - low > least { padding * (high - low) } else { 100.0 * least };
        (low <= high && (high - low).is_finite()).then_some(low - margin..high + margin)
    }

    /// `None` if there is no point to draw.
    pub fn svg(&self) -> Option<String> {
        let x = self.x_range.clone().or_else(|| self.range(0, 0.02))?;
        let y = self.range(1, 0.06)?;
        let mut svg = String::new();
        self.draw(&mut svg, x, y).ok()?;
        Some(svg)
    }

    fn draw(
        &self,
        svg: &mut String,
        x: Range<f64>,
        y: Range<f64>,
    ) -> Result<(), Box<dyn std::error::Error>> {
        let area = SVGBackend::with_string(svg, (SIZE.0, self.height)).into_drawing_area();
        area.fill(&WHITE)?;
        let has_captions = self.layers.iter().any(|it| matches!(it.marks, Marks::Moments(_)));
        let font = ("sans-serif", FONT_SIZE).into_font().color(&Colour::Black.rgb());
        let mut chart = ChartBuilder::on(&area)
            .margin(16)
            .margin_top(if has_captions { 16 + FONT_SIZE } else { 16 })
            .margin_right(36)
            .x_label_area_size(76)
            .y_label_area_size(150)
            .build_cartesian_2d(x, y.clone())?;
        let tick = |value: &f64| match format!("{value:.9e}").parse::<f64>().unwrap_or(0.0) {
            value if value.abs() < 1e-9 * (y.end - y.start).min(1.0) => "0".into(),
            value if value.abs() < 1e-3 => format!("{value:e}"),
            value => value.to_string(),
        };
        chart
            .configure_mesh()
            .max_light_lines(0)
            .y_labels(7)
            .bold_line_style(RGBColor(227, 231, 235).stroke_width(2))
            .label_style(("sans-serif", 30))
            .x_label_formatter(&tick)
            .y_label_formatter(&tick)
            .x_desc(&self.labels[0])
            .y_desc(&self.labels[1])
            .draw()?;
        for Layer { colour, marks, .. } in &self.layers {
            let pair = |&[x, y]: &[f64; 2]| (x, y);
            match marks {
                Marks::Line(points, width) => {
                    let runs =
                        points.split(|point| point[1].is_nan()).filter(|run| !run.is_empty());
                    let path = |run: &[[f64; 2]]| run.iter().map(pair).collect::<Vec<_>>();
                    // A short burst has one fitted frame, and a path of one point shows nothing.
                    let lone = runs.clone().filter(|run| run.len() == 1).map(|run| pair(&run[0]));
                    chart
                        .draw_series(lone.map(|it| Circle::new(it, 3 + width, colour.filled())))?;
                    chart.draw_series(
                        runs.map(|run| PathElement::new(path(run), colour.stroke_width(*width))),
                    )?
                }
                Marks::Dots(points) => chart.draw_series(
                    points.iter().map(|it| Circle::new(pair(it), 6, colour.filled())),
                )?,
                Marks::Band(points) => {
                    let upper = points.iter().rev().map(|it| (it[0], it[2]));
                    let around: Vec<_> =
                        points.iter().map(|it| (it[0], it[1])).chain(upper).collect();
                    chart.draw_series([Polygon::new(around, colour.filled())])?
                }
                Marks::Spans(spans) => chart.draw_series(spans.iter().map(|it| {
                    Rectangle::new([(it[0], y.start), (it[1], y.end)], colour.filled())
                }))?,
                Marks::Moments(moments) => {
                    let top = |x: f64| chart.backend_coord(&(x, y.end));
                    let nexts = moments.iter().skip(1).map(|it| top(it.0).0).chain([SIZE.0 as i32]);
                    for ((x, number, text), next) in moments.iter().zip(nexts) {
                        let (left, top) = top(*x);
                        if let Some(caption) = caption(*number, text, next - left) {
                            area.draw_text(&caption, &font, (left - 6, top - FONT_SIZE))?;
                        }
                    }
                    chart.draw_series(moments.iter().map(|&(x, ..)| {
                        PathElement::new([(x, y.start), (x, y.end)], colour.stroke_width(2))
                    }))?
                }
                Marks::Tags(tags) => {
                    let places =
                        spread_out(tags.iter().map(|it| chart.backend_coord(&pair(&it.0))));
                    for ((_, text), place) in tags.iter().zip(places) {
                        let Some((left, middle)) = place else { continue };
                        area.draw_text(text, &font, (left + 8, middle - FONT_SIZE * 2 / 5))?;
                    }
                    continue;
                }
            };
        }
        Ok(area.present()?)
    }
}
