//! A printable HTML page. Every text that it is given is escaped.

use std::fmt::Write;

use html_escape::encode_text;

use super::Plot;

const STYLE: &str = "
body{font:15px/1.45 system-ui,sans-serif;color:#1b2128;max-width:900px;margin:2em auto;padding:0 1em;
overflow-wrap:anywhere;print-color-adjust:exact}
h1{font-size:1.6em;margin-bottom:.2em}
h2{font-size:1.25em;margin-top:1.8em;border-bottom:1px solid #ccd2d9;break-after:avoid}
h3,figcaption b{font-size:1em}h3{margin-bottom:.3em;break-after:avoid}
.note{color:#56606b;font-size:.9em}
.warning{border-left:5px solid #e69f00;background:#fdf4e0;padding:.5em .8em;margin:.5em 0}
table{border-collapse:collapse;font-variant-numeric:tabular-nums;font-size:.9em;margin:.6em 0;width:100%}
th,td{padding:.2em .6em;text-align:right;border-bottom:1px solid #e3e7eb;overflow-wrap:normal}
th{vertical-align:bottom}th:first-child,td:first-child{text-align:left;overflow-wrap:anywhere;min-width:13em}
figure{margin:1.1em 0;break-inside:avoid}svg{width:100%;height:auto;display:block}
figcaption span{margin-left:1.1em;font-size:.85em;white-space:nowrap}
figcaption i{display:inline-block;width:1.2em;height:.6em;margin-right:.35em}
tr{break-inside:avoid}@media print{body{margin:0;max-width:none;font-size:10pt}}";

/// A value to three significant digits, or whole if it is larger.
pub fn figure(value: f64) -> String {
    let magnitude = if value == 0.0 { 2 } else { value.abs().log10().floor() as i32 };
    if magnitude < -4 {
        format!("{value:.2e}")
    } else {
        format!("{value:.*}", (2 - magnitude).max(0) as usize)
    }
}

/// A page that is built from top to bottom.
pub struct Page {
    html: String,
}

impl Page {
    /// Starts with `title` as its heading.
    pub fn new(title: &str) -> Self {
        let title = encode_text(title);
        let html = format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width\">\
             <title>{title}</title><style>{STYLE}</style></head><body>\n<h1>{title}</h1>\n"
        );
        Self { html }
    }

    fn element(&mut self, tag: &str, attributes: &str, text: &str) {
        _ = writeln!(self.html, "<{tag}{attributes}>{}</{tag}>", encode_text(text));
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

    /// Adds a table, under `title` unless that is empty.
    pub fn table(
        &mut self,
        title: &str,
        header: &[&str],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) {
        if !title.is_empty() {
            self.element("h3", "", title);
        }
        self.html += "<table><thead><tr>";
        header.iter().for_each(|cell| self.element("th", "", cell));
        self.html += "</tr></thead><tbody>";
        for row in rows {
            self.html += "<tr>";
            row.iter().for_each(|cell| self.element("td", "", cell));
            self.html += "</tr>";
        }
        self.html += "</tbody></table>\n";
    }

    /// Adds a plot with its legend, unless it has nothing to show.
    pub fn plot(&mut self, title: &str, plot: &Plot) {
        let Some(svg) = plot.svg() else { return };
        _ = write!(self.html, "<figure><figcaption><b>{}</b>", encode_text(title));
        for (name, colour) in plot.legend() {
            _ = write!(
                self.html,
                " <span><i style=\"background:{colour}\"></i>{}</span>",
                encode_text(name)
            );
        }
        _ = writeln!(self.html, "</figcaption>{svg}</figure>");
    }

    /// The whole page.
    pub fn finish(self) -> String {
        self.html + "</body></html>\n"
    }
}
