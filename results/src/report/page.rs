//! A printable HTML page. Every text that it is given is escaped.

use std::fmt::Write;

use html_escape::encode_text;

use super::{Colour, Plot};
use crate::text::one_line;

const STYLE: &str = "
body{font:15px/1.45 system-ui,sans-serif;color:#1b2128;max-width:900px;margin:2em auto;padding:0 1em;
overflow-wrap:anywhere;print-color-adjust:exact}
h1{font-size:1.6em;margin-bottom:.2em}
h2{font-size:1.25em;margin-top:1.8em;border-bottom:1px solid #ccd2d9;break-after:avoid}
h3,figcaption b{font-size:1em}h3{margin-bottom:.3em;break-after:avoid}
h1 small{display:block;font-size:.6em;font-weight:400;color:#56606b}
.findings{border-left:5px solid #0072b2;background:#eef5fa;padding:.1em .9em;margin:1em 0;font-size:1.05em}
.findings p{margin:.55em 0}.quotation{white-space:pre-wrap}
td svg{width:11em;height:1.3em}@media screen and (min-width:920px){.whole{white-space:nowrap}}
svg text{paint-order:stroke;stroke:#fff;stroke-width:6px}
.note{color:#56606b;font-size:.9em}
.warning{border-left:5px solid #e69f00;background:#fdf4e0;padding:.5em .8em;margin:.5em 0}
table{border-collapse:collapse;font-variant-numeric:tabular-nums;font-size:.9em;margin:.6em 0;width:100%}
th,td{padding:.2em .5em;text-align:right;border-bottom:1px solid #e3e7eb;overflow-wrap:normal}
th{vertical-align:bottom}th:first-child,td:first-child{text-align:left;overflow-wrap:anywhere;min-width:9em}
details{margin:1em 0}summary{cursor:pointer}
figure{margin:1.1em 0;break-inside:avoid}svg{width:100%;height:auto;display:block}
figcaption span{margin-left:1.1em;font-size:.85em;display:inline-block}
figcaption i{display:inline-block;width:1.2em;height:.6em;margin-right:.35em}
tr,.brief,.findings,.warning{break-inside:avoid}thead,h2+.note{break-after:avoid}
@media print{body{margin:0;max-width:none;font-size:10pt}}";

/// A cell up to this long, such as a value with its interval, stays on one line.
const MOST_UNBROKEN_CHARS: usize = 27;

/// A table with up to so many rows is printed on one sheet.
const MOST_UNBROKEN_ROWS: usize = 12;

/// A value to three significant digits, or whole if it is larger.
pub fn figure(value: f64) -> String {
    let magnitude = if value == 0.0 { 2 } else { value.abs().log10().floor() as i32 };
    if magnitude < -4 {
        format!("{value:.2e}")
    } else {
        format!("{value:.*}", (2 - magnitude).max(0) as usize)
    }
}

fn escaped(text: &str) -> String {
    encode_text(&one_line(text)).into()
}

/// A value with its interval, drawn in a table's last column.
pub(crate) struct Bar {
    pub value: f64,
    pub interval: [f64; 2],
    pub colour: Colour,
}

impl Bar {
    /// Beside a line at zero, on an axis from `low` to `high`.
    fn svg(&self, [low, high]: [f64; 2]) -> String {
        let [zero, value, from, to] = [0.0, self.value, self.interval[0], self.interval[1]]
            .map(|it| 5.0 + 160.0 * (it - low) / (high - low).max(f64::MIN_POSITIVE));
        let colour = self.colour.css();
        format!(
            "<svg viewBox=\"0 0 170 20\"><path d=\"M{zero:.1} 0V20\" stroke=\"#56606b\"/>\
             <path d=\"M{from:.1} 10H{to:.1}\" stroke=\"{colour}\" stroke-width=\"2.5\"/>\
             <circle cx=\"{value:.1}\" cy=\"10\" r=\"4\" fill=\"{colour}\"/></svg>"
        )
    }
}

/// A page that is built from top to bottom.
pub struct Page {
    html: String,
}

impl Page {
    /// Starts with `title` as its heading.
    pub fn new(title: &str) -> Self {
        Self::with_subtitle(title, "")
    }

    pub(crate) fn with_subtitle(title: &str, subtitle: &str) -> Self {
        let [title, subtitle] = [title, subtitle].map(escaped);
        let (whole, heading) = match subtitle.is_empty() {
            true => (title.clone(), title),
            false => (format!("{title}, {subtitle}"), format!("{title} <small>{subtitle}</small>")),
        };
        let html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width\">\
             <title>{whole}</title><style>{STYLE}</style></head><body>\n<h1>{heading}</h1>\n"
        );
        Self { html }
    }

    /// Puts a text and the sheet's number in the top margin, when the page is printed.
    pub(crate) fn repeat_on_each_sheet(&mut self, text: &str) {
        let for_css = |letter: char| match letter.is_alphanumeric() {
            true => letter.to_string(),
            false => format!("\\{:06x} ", u32::from(letter)),
        };
        let text: String = one_line(text).chars().map(for_css).collect();
        let font = "font:9pt system-ui,sans-serif;color:#56606b";
        let rule = format!(
            "@page{{margin:18mm 15mm;@top-left{{content:\"{text}\";{font}}}\
             @top-right{{content:counter(page) \" of \" counter(pages);{font}}}}}</style>"
        );
        self.html = self.html.replacen("</style>", &rule, 1);
    }

    fn element(&mut self, tag: &str, attributes: &str, text: &str) {
        _ = writeln!(self.html, "<{tag}{attributes}>{}</{tag}>", escaped(text));
    }

    /// Starts a section.
    pub fn heading(&mut self, text: &str) {
        self.element("h2", "", text);
    }

    /// Adds running text.
    pub fn paragraph(&mut self, text: &str) {
        self.element("p", "", text);
    }

    /// Adds small print.
    pub fn note(&mut self, text: &str) {
        self.element("p", " class=\"note\"", text);
    }

    /// Adds a text that stands out.
    pub fn warning(&mut self, text: &str) {
        self.element("p", " class=\"warning\"", text);
    }

    /// Adds a box of paragraphs, each with a lead-in that may be empty.
    pub(crate) fn findings(&mut self, paragraphs: &[[String; 2]]) {
        if paragraphs.is_empty() {
            return;
        }
        self.html += "<div class=\"findings\">\n";
        for [lead, text] in paragraphs {
            let lead =
                if lead.is_empty() { "".into() } else { format!("<b>{}</b> ", escaped(lead)) };
            _ = writeln!(self.html, "<p>{lead}{}</p>", escaped(text));
        }
        self.html += "</div>\n";
    }

    /// Adds a user's text with its line breaks.
    pub(crate) fn quotation(&mut self, lead: &str, text: &str) {
        let text = text.lines().map(escaped).collect::<Vec<_>>().join("\n");
        _ = writeln!(self.html, "<p class=\"quotation\"><b>{}:</b> {text}</p>", escaped(lead));
    }

    /// Adds a table, under `title` unless that is empty.
    pub fn table(
        &mut self,
        title: &str,
        header: &[&str],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) {
        self.table_with_bars(title, header, rows.into_iter().map(|row| (row, None)).collect());
    }

    /// The bars share one axis, which includes zero. `header` names their column too.
    pub(crate) fn table_with_bars(
        &mut self,
        title: &str,
        header: &[&str],
        rows: Vec<(Vec<String>, Option<Bar>)>,
    ) {
        let ends = rows.iter().flat_map(|row| &row.1).flat_map(|bar| bar.interval);
        let axis = [ends.clone().fold(0.0, f64::min), ends.fold(0.0, f64::max)];
        if !title.is_empty() {
            self.element("h3", "", title);
        }
        let class = if rows.len() <= MOST_UNBROKEN_ROWS { " class=\"brief\"" } else { "" };
        _ = write!(self.html, "<table{class}><thead><tr>");
        header.iter().for_each(|cell| self.element("th", "", cell));
        self.html += "</tr></thead><tbody>";
        for (row, bar) in &rows {
            self.html += "<tr>";
            for (column, cell) in row.iter().enumerate() {
                let is_whole =
                    column > 0 && cell.contains(' ') && cell.chars().count() <= MOST_UNBROKEN_CHARS;
                self.element("td", if is_whole { " class=\"whole\"" } else { "" }, cell);
            }
            bar.iter().for_each(|bar| _ = write!(self.html, "<td>{}</td>", bar.svg(axis)));
            self.html += "</tr>";
        }
        self.html += "</tbody></table>\n";
    }

    /// Adds a plot with its legend, unless it has nothing to show.
    pub fn plot(&mut self, title: &str, plot: &Plot) {
        let Some(svg) = plot.svg() else { return };
        _ = write!(self.html, "<figure><figcaption><b>{}</b>", escaped(title));
        for (name, colour) in plot.legend() {
            _ = write!(
                self.html,
                " <span><i style=\"background:{colour}\"></i>{}</span>",
                escaped(name)
            );
        }
        _ = writeln!(self.html, "</figcaption>{svg}</figure>");
    }

    /// Adds a picture that was drawn elsewhere, with small print under it.
    pub(crate) fn picture(&mut self, svg: &str, caption: &str) {
        _ = writeln!(self.html, "<figure>{svg}");
        self.element("figcaption", " class=\"note\"", caption);
        self.html += "</figure>\n";
    }

    /// Adds a part under `title`, which is folded away until it is clicked if it `is_long`.
    pub(crate) fn fold(&mut self, title: &str, is_long: bool, fill: impl FnOnce(&mut Self)) {
        let state = if is_long { "" } else { " open" };
        _ = writeln!(self.html, "<details{state}><summary><b>{}</b></summary>", escaped(title));
        fill(self);
        self.html += "</details>\n";
    }

    /// A part that is written by itself, and then appended.
    pub(super) fn section() -> Self {
        Self { html: String::new() }
    }

    pub(super) fn append(&mut self, section: Self) {
        self.html += &section.html;
    }

    /// The whole page.
    pub fn finish(self) -> String {
        self.html + "</body></html>\n"
    }
}
