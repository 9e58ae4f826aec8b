//! Line plots as SVG.

use std::ops::Range;

use plotters::prelude::*;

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
    fn rgb(self) -> RGBColor {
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

enum Marks {
    Line(Vec<[f64; 2]>, u32),
    Dots(Vec<[f64; 2]>),
    Band(Vec<[f64; 3]>),
    Spans(Vec<[f64; 2]>),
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
    layers: Vec<Layer>,
}

impl Plot {
    /// Starts a plot with these axis labels.
    pub fn new(x_label: &str, y_label: &str) -> Self {
        Self { labels: [x_label.into(), y_label.into()], x_range: None, layers: Vec::new() }
    }

    /// Fixes the horizontal axis, which otherwise fits the points.
    pub fn x_range(mut self, from: f64, to: f64) -> Self {
        self.x_range = (to > from).then_some(from..to);
        self
    }

    fn layer(mut self, name: &str, colour: RGBAColor, is_empty: bool, marks: Marks) -> Self {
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

    pub(super) fn legend(&self) -> impl Iterator<Item = (&str, String)> {
        let css = |RGBAColor(r, g, b, a): RGBAColor| format!("rgba({r},{g},{b},{a})");
        self.layers
            .iter()
            .filter(|it| !it.name.is_empty())
            .map(move |it| (it.name.as_str(), css(it.colour)))
    }

    fn range(&self, axis: usize, padding: f64) -> Option<Range<f64>> {
        let (mut low, mut high) = (f64::MAX, f64::MIN);
        let mut cover = |values: &[f64]| {
            for &value in values.iter().filter(|value| value.is_finite()) {
                (low, high) = (low.min(value), high.max(value));
            }
        };
        for layer in &self.layers {
            match &layer.marks {
                Marks::Line(points, _) | Marks::Dots(points) => {
                    points.iter().for_each(|it| cover(&[it[axis]]))
                }
                Marks::Band(points) => points.iter().for_each(|it| cover(&it[axis..=2 * axis])),
                Marks::Spans(_) => {}
            }
        }
        // A range of rounding noise would send the search for tick marks round in circles.
        let least = 1e-4 * high.abs().max(low.abs()).max(1e-20);
        let margin = if high - low > least { padding * (high - low) } else { 100.0 * least };
        (low <= high && (high - low).is_finite()).then_some(low - margin..high + margin)
    }

    /// `None` if there is no point to draw.
    pub fn svg(&self) -> Option<String> {
        let (x, y) = (self.x_range.clone().or_else(|| self.range(0, 0.02))?, self.range(1, 0.06)?);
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
        let area = SVGBackend::with_string(svg, SIZE).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .margin(16)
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
            };
        }
        Ok(area.present()?)
    }
}
