//! Pieces of HTML. Each function takes plain text and escapes it, except where it says `html`.

pub use crate::mesh::text::significant;
use html_escape::encode_quoted_attribute as escape;

pub fn page(title: &str, body_html: &str) -> String {
    const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\
         <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\
         <meta name=\"viewport\" content=\"width=device-width\">{}<style>{}</style></head>\n\
         <body>{}{body_html}</body></html>\n",
        element("title", title),
        include_str!("style.css"),
        element("h1", title),
    )
}

pub fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", escape(text))
}

/// `kind` is `good`, `short` or `bad`.
pub fn banner(kind: &str, text: &str) -> String {
    format!("<p class=\"{kind}\">{}</p>\n", escape(text))
}

/// Lays its items side by side.
pub fn row(items_html: impl IntoIterator<Item = String>) -> String {
    format!("<div class=\"row\">{}</div>\n", String::from_iter(items_html))
}

pub fn figure(caption: &str, content_html: &str) -> String {
    format!("<figure>{}{content_html}</figure>\n", element("figcaption", caption))
}

pub fn image(png_base64: &str) -> String {
    format!("<img width=\"100%\" alt=\"\" src=\"data:image/png;base64,{}\">", escape(png_base64))
}

pub fn value_card(name: &str, value: f64, error: Option<f64>) -> String {
    let error = error.map_or("no error estimate".to_owned(), |error| format!("± {error:.1e}"));
    format!("<div class=\"value\">{}<b>{}</b>{error}</div>\n", escape(name), fixed(value))
}

pub fn text_card(name: &str, text: &str) -> String {
    format!("<div class=\"value\">{}<b>{}</b></div>\n", escape(name), escape(text))
}

pub fn table(header: &[&str], rows: impl Iterator<Item = Vec<String>>) -> String {
    let header: String = header.iter().map(|name| element("th", name)).collect();
    let row = |cells: Vec<String>| {
        format!("<tr>{}</tr>", cells.iter().map(|cell| element("td", cell)).collect::<String>())
    };
    format!("<table><tr>{header}</tr>{}</table>\n", rows.map(row).collect::<String>())
}

/// Six decimals, without the sign of round-off.
pub fn fixed(value: f64) -> String {
    match value.abs() {
        ..5e-7 => "0.000000".to_owned(),
        ..1e6 => format!("{value:.6}"),
        _ => format!("{value:.6e}"),
    }
}

/// A value and its error, where they are known.
pub type Estimated = (Option<f64>, Option<f64>);

pub fn estimated((value, error): Estimated) -> String {
    let error = error.map(|error| format!(" ± {error:.1e}")).unwrap_or_default();
    value.map(|value| fixed(value) + &error).unwrap_or_default()
}

pub fn rough(value: Option<f64>) -> String {
    value.map(|value| format!("{value:.2e}")).unwrap_or_default()
}
