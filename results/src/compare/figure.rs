//! The plots of a study: each person's conditions, and the mean course over normalized time.

use std::collections::BTreeMap;
use std::error::Error;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::groups::{Group, Muscle};
use super::measures::{ENDURANCE, MEAN_MDF, Measure};
use crate::report::Colour;
use crate::report::overlay::{COLOURS, Scale};
use crate::stats::Spread;
use crate::text::shortened;

/// In half-pixels, as the report's plots are.
const WIDTH: u32 = 1800;
const ROW_HEIGHT: u32 = 620;
const HEADER_HEIGHT: u32 = 60;
const FONT: (&str, u32) = ("sans-serif", 34);
/// Of a typical letter in that font, with some to spare.
const LETTER_WIDTH: usize = 16;
/// One for each colour.
pub(super) const MOST_CONDITIONS: usize = COLOURS.len();
const MOST_MUSCLES: usize = 8;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;
type Drawn<T = ()> = Result<T, Box<dyn Error>>;

/// Two panels side by side.
struct Row<'a> {
    muscle: &'a Muscle<'a>,
    measure: &'a Measure,
    course: Option<Scale>,
    /// The first of a muscle has its name and its legend above it.
    is_first: bool,
}

impl<'a> Row<'a> {
    fn leading(muscle: &'a Muscle<'a>) -> Self {
        Self {
            muscle,
            measure: muscle.lead(),
            course: Some(Scale::PercentOfInitial),
            is_first: true,
        }
    }

    fn height(&self) -> u32 {
        ROW_HEIGHT + if self.is_first { HEADER_HEIGHT } else { 0 }
    }
}

/// A row for each muscle.
pub(super) fn for_a_paper(muscles: &[Muscle]) -> String {
    let with_results = muscles.iter().filter(|muscle| muscle.has(muscle.lead()));
    svg(&with_results.take(MOST_MUSCLES).map(Row::leading).collect::<Vec<_>>())
}

pub(super) fn for_the_page(muscle: &Muscle) -> String {
    let further = [(&MEAN_MDF, Some(Scale::Hertz)), (&ENDURANCE, None)].into_iter();
    let further = further.filter(|(measure, _)| muscle.has(measure) && *measure != muscle.lead());
    let further = further.map(|(measure, course)| Row { muscle, measure, course, is_first: false });
    svg(&[Row::leading(muscle)].into_iter().chain(further).collect::<Vec<_>>())
}

fn svg(rows: &[Row]) -> String {
    let mut svg = String::new();
    let height = rows.iter().map(Row::height).sum::<u32>().max(1);
    // Drawing into a text cannot fail.
    _ = draw(SVGBackend::with_string(&mut svg, (WIDTH, height)).into_drawing_area(), rows);
    svg
}

fn draw(whole: Area, rows: &[Row]) -> Drawn {
    whole.fill(&WHITE)?;
    let mut rest = whole.clone();
    for row in rows {
        let groups = &row.muscle.groups[..row.muscle.groups.len().min(MOST_CONDITIONS)];
        let (area, below) = rest.split_vertically(row.height());
        rest = below;
        let (header, panels) = area.split_vertically(row.height() - ROW_HEIGHT);
        if row.is_first {
            legend(&header, row.muscle, groups)?;
        }
        let (left, right) = panels.split_horizontally(WIDTH / 2);
        people(&left, groups, row.measure, &row.muscle.label(row.measure))?;
        row.course.map_or(Ok(()), |scale| courses(&right, groups, scale))?;
    }
    Ok(whole.present()?)
}

/// A condition keeps its colour from muscle to muscle, as long as there are enough.
pub(super) fn colour_of(group: &Group, groups: &[Group]) -> Colour {
    let place = match groups.iter().all(|other| other.place < COLOURS.len()) {
        true => group.place,
        false => groups.iter().position(|other| other.place == group.place).unwrap_or(0),
    };
    COLOURS[place % COLOURS.len()]
}

fn lettering(across: HPos) -> TextStyle<'static> {
    FONT.into_font().color(&Colour::Black.rgb()).pos(Pos::new(across, VPos::Center))
}

fn legend(area: &Area, muscle: &Muscle, groups: &[Group]) -> Drawn {
    const NAME_LETTERS: usize = 26;
    const SWATCH_WIDTH: usize = 70;
    let middle = HEADER_HEIGHT as i32 / 2;
    let name = shortened(&muscle.name, NAME_LETTERS);
    let bold = FONT.into_font().style(FontStyle::Bold).color(&Colour::Black.rgb());
    area.draw_text(&name, &bold.pos(Pos::new(HPos::Left, VPos::Center)), (16, middle))?;
    let mut left = (name.chars().count() + 6) * LETTER_WIDTH;
    let room = (WIDTH as usize - left) / groups.len().max(1);
    for group in groups.iter().filter(|group| groups.len() > 1 || !group.condition.is_empty()) {
        let title = shortened(&group.title(), (room - SWATCH_WIDTH) / LETTER_WIDTH);
        let corners = [(left as i32, middle - 8), (left as i32 + 36, middle + 8)];
        area.draw(&Rectangle::new(corners, colour_of(group, groups).rgb().filled()))?;
        area.draw_text(&title, &lettering(HPos::Left), (left as i32 + 46, middle))?;
        left += SWATCH_WIDTH + title.chars().count() * LETTER_WIDTH;
    }
    Ok(())
}

/// With a margin. `None` without a value.
fn range(values: impl Iterator<Item = f64> + Clone) -> Option<Range<f64>> {
    let [low, high] = [values.clone().reduce(f64::min)?, values.reduce(f64::max)?];
    let margin = (0.07 * (high - low)).max(0.01 * high.abs().max(low.abs())).max(1e-6);
    Some(low - margin..high + margin)
}

/// Without an `x_label`, the caller letters the horizontal axis.
fn chart<'a, 'b>(
    area: &'a Area<'b>,
    [x, y]: [Range<f64>; 2],
    [x_label, y_label]: [&str; 2],
) -> Drawn<Chart<'a, 'b>> {
    let mut builder = ChartBuilder::on(area);
    builder.margin(16).margin_right(40).x_label_area_size(90).y_label_area_size(130);
    let mut chart = builder.build_cartesian_2d(x, y)?;
    let tick = |value: &f64| ((value * 1e9).round() / 1e9 + 0.0).to_string();
    chart
        .configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .x_labels(if x_label.is_empty() { 0 } else { 6 })
        .y_labels(7)
        .bold_line_style(RGBColor(227, 231, 235).stroke_width(2))
        .label_style(FONT)
        .x_label_formatter(&tick)
        .y_label_formatter(&tick)
        .x_desc(x_label)
        .y_desc(y_label)
        .draw()?;
    Ok(chart)
}

fn mean_less_and_plus_sd(spread: Spread) -> [f64; 2] {
    [-1.0, 1.0].map(|sign| spread.mean + sign * spread.sd.unwrap_or(0.0))
}

/// A dot for each person and condition, a line through each person's, and the mean ± SD beside.
fn people(area: &Area, groups: &[Group], measure: &Measure, label: &str) -> Drawn {
    const MEAN_OFFSET: f64 = 0.3;
    let mut people: BTreeMap<&str, Vec<(usize, f64)>> = BTreeMap::new();
    for (place, group) in groups.iter().enumerate() {
        for person in &group.people {
            let point = person.mean(measure).map(|mean| (place, measure.shown(mean)));
            people.entry(&person.key).or_default().extend(point);
        }
    }
    let spreads: Vec<_> = groups.iter().map(|group| group.spread(measure)).collect();
    let ends = spreads.iter().flatten().flat_map(|&spread| mean_less_and_plus_sd(spread));
    let values = people.values().flatten().map(|&(_, value)| value);
    let Some(y) = range(values.chain(ends.map(|end| measure.shown(end)))) else { return Ok(()) };
    let x = -0.5..groups.len() as f64 - 0.5;
    let mut chart = chart(area, [x, y.clone()], ["", label])?;

    let is_crowd = people.len() > 25;
    let stroke = RGBColor(120, 130, 140).mix(if is_crowd { 0.3 } else { 0.7 }).stroke_width(2);
    // Each person is a little to the side, the same in every condition, so that dots do not hide.
    let shift = |index: usize| 0.24 * ((0.5 + 0.618 * index as f64).fract() - 0.5);
    let placed = people.values().enumerate().map(|(index, points)| {
        points.iter().map(move |&(place, value)| (place, (place as f64 + shift(index), value)))
    });
    let paths = placed.clone().map(|own| own.map(|(_, point)| point).collect::<Vec<_>>());
    chart.draw_series(
        paths.filter(|path| path.len() > 1).map(|path| PathElement::new(path, stroke)),
    )?;
    chart.draw_series(placed.flatten().map(|(place, point)| {
        let colour = colour_of(&groups[place], groups).rgb().mix(0.8);
        Circle::new(point, if is_crowd { 5 } else { 8 }, colour.filled())
    }))?;

    let letters = (WIDTH as usize / 2 - 190) / groups.len() / (LETTER_WIDTH - 2);
    for (place, (group, spread)) in groups.iter().zip(spreads).enumerate() {
        let (across, down) = chart.backend_coord(&(place as f64, y.start));
        let (left, top) = area.get_base_pixel();
        let title = if groups.len() > 1 || !group.condition.is_empty() {
            group.title()
        } else {
            "all".into()
        };
        let count = format!("n = {}", spread.map_or(0, |spread| spread.count));
        for (text, below) in [(shortened(&title, letters), 28), (count, 68)] {
            area.draw_text(&text, &lettering(HPos::Center), (across - left, down - top + below))?;
        }
        let Some(spread) = spread.filter(|spread| spread.sd.is_some()) else { continue };
        let at = |value| (place as f64 + MEAN_OFFSET, measure.shown(value));
        let black = Colour::Black.rgb();
        chart.draw_series([PathElement::new(
            mean_less_and_plus_sd(spread).map(at),
            black.stroke_width(4),
        )])?;
        let square = Rectangle::new([(-9, -9), (9, 9)], black.filled());
        chart.draw_series([EmptyElement::at(at(spread.mean)) + square])?;
    }
    Ok(())
}

/// Each condition's mean, in a band of ± SD.
fn courses(area: &Area, groups: &[Group], scale: Scale) -> Drawn {
    let courses: Vec<_> =
        groups.iter().map(|group| (colour_of(group, groups).rgb(), group.course(scale))).collect();
    let spreads = courses.iter().flat_map(|(_, course)| course);
    let Some(y) = range(spreads.flat_map(|&(_, spread)| mean_less_and_plus_sd(spread))) else {
        return Ok(());
    };
    let label = if scale == Scale::Hertz { "MDF (Hz)" } else { "MDF (% of initial)" };
    let mut chart = chart(area, [0.0..100.0, y], ["Time (% of the contraction)", label])?;
    let opacity = if groups.len() > 3 { 0.08 } else { 0.18 };
    for (colour, course) in &courses {
        let edge = |side: usize| {
            course.iter().map(move |&(x, spread)| (x, mean_less_and_plus_sd(spread)[side]))
        };
        let around: Vec<_> = edge(0).chain(edge(1).rev()).collect();
        chart.draw_series([Polygon::new(around, colour.mix(opacity).filled())])?;
    }
    for (colour, course) in &courses {
        let line: Vec<_> = course.iter().map(|&(x, spread)| (x, spread.mean)).collect();
        chart.draw_series([PathElement::new(line, colour.stroke_width(5))])?;
    }
    Ok(())
}
