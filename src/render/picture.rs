//! SVG pictures, and how several become one.
//!
//! A [`Picture`] is a size and some shapes. It can be written as a whole document, or as a *piece*:
//! an `<svg>` element that stands inside a web page, or that [`stack`] puts below other pieces.
//! Pieces are plain text, so they can come from several threads like any other output.

use super::escape::xml_text;

/// The pixels round a picture, and between two pieces.
pub const MARGIN: usize = 16;

/// How a piece begins. Text is escaped, so this occurs nowhere else.
const PIECE_START: &str = "<svg width=\"";

/// The style sheet of trees and matrices. It sets text in a monospaced font, so that a layout in
/// terminal cells holds without measuring any letters.
pub const MONOSPACED_STYLE: &str = "svg text{font:15px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1c1c1c}\
    svg .name{font-weight:bold;fill:#1a5fb4}svg .word{font-style:italic}svg .feature{fill:#666}\
    svg .tag{font-size:11px;fill:#a51d2d;text-anchor:middle}svg path{fill:none;stroke:#555}\
    svg .box{fill:none;stroke:#a51d2d}";

/// Shapes in a rectangle, whose size is in pixels.
pub struct Picture {
    pub width: usize,
    pub height: usize,
    /// SVG elements, one a line.
    pub shapes: String,
}

impl Picture {
    /// The picture as an element of a web page or of a [`stack`].
    pub fn piece(&self) -> String {
        let Picture { width, height, shapes } = self;
        format!("{PIECE_START}{width}\" height=\"{height}\">\n{shapes}</svg>\n")
    }

    /// The picture as a whole document, on white and with a style sheet.
    pub fn document(&self, style: &str) -> String {
        let Picture { width, height, shapes } = self;
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\">\n<style>{style}</style>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{shapes}</svg>\n"
        )
    }
}

/// One document with all the `pieces`, one below the other.
pub fn stack(pieces: &str) -> String {
    let mut shapes = String::new();
    let mut widest = 0;
    let mut top = MARGIN;
    for rest in pieces.split(PIECE_START).skip(1) {
        shapes += &format!(r#"<svg x="{MARGIN}" y="{top}" overflow="visible" width="{rest}"#);

        // The rest of a piece begins `WIDTH" height="HEIGHT"`.
        let mut sizes = rest.split('"').step_by(2).map(|size| size.parse().unwrap_or(0));
        let width = sizes.next().unwrap_or(0);
        let height = sizes.next().unwrap_or(0);
        widest = widest.max(width);
        top += height + MARGIN;
    }
    Picture { width: widest + 2 * MARGIN, height: top, shapes }.document(MONOSPACED_STYLE)
}

/// Adds a text of a class of the style sheet, unless the text is empty. `y` is its baseline.
pub fn add_text(shapes: &mut String, class: &str, x: usize, y: usize, text: &str) {
    if !text.is_empty() {
        let text = xml_text(text);
        *shapes += &format!("<text class=\"{class}\" x=\"{x}\" y=\"{y}\">{text}</text>\n");
    }
}
