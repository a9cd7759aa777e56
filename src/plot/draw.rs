//! Putting a figure on a page.

use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{FontStyle, register_font};

use super::figure::Figure;
use crate::error::{Error, Result};
use crate::view::{Cells, Drawing, Line, Picture, Scale, Style};

/// A PNG uses the embedded font. An SVG names it, and falls back on the viewer's own.
const FONT: &str = "DejaVu Sans, Verdana, sans-serif";
const INK: RGBColor = RGBColor(40, 40, 40);
const GRID: RGBColor = RGBColor(228, 228, 228);

/// Okabe and Ito's colours, which stay apart under colour blindness.
const COLOURS: [(u8, u8, u8); 8] = [
    (0, 114, 178),
    (213, 94, 0),
    (0, 158, 115),
    (204, 121, 167),
    (230, 159, 0),
    (86, 180, 233),
    (110, 110, 110),
    (0, 0, 0),
];

const LOGIC_COLOUR: usize = 2;

/// From dark to light, so that a map also reads in grey.
const HEAT: [[f64; 3]; 5] =
    [[20.0, 12.0, 60.0], [60.0, 70.0, 150.0], [30.0, 150.0, 140.0], [130.0, 205.0, 80.0], [250.0, 235.0, 60.0]];

type Point = (i32, i32);

#[derive(Clone, Copy)]
struct Frame {
    left: i32,
    top: i32,
    right: i32,
    bottom: i32,
}

impl Frame {
    fn x(self, place: f64) -> i32 {
        self.left + (place.clamp(0.0, 1.0) * f64::from(self.right - self.left)).round() as i32
    }

    fn y(self, place: f64) -> i32 {
        self.bottom - (place.clamp(0.0, 1.0) * f64::from(self.bottom - self.top)).round() as i32
    }
}

struct Page<'a, B: DrawingBackend>(&'a DrawingArea<B, Shift>);

pub(super) fn figure<B: DrawingBackend>(area: &DrawingArea<B, Shift>, figure: &Figure) -> Result<()> {
    const GAP: i32 = 14;
    static REGISTER: Once = Once::new();

    // Were the font unusable, drawing the first text would say so.
    REGISTER.call_once(|| drop(register_font(FONT, FontStyle::Normal, dejavu::sans::regular())));
    let page = Page(area);
    let (width, height) = area.dim_in_pixel();
    area.fill(&WHITE).map_err(Error::unsupported)?;
    let Picture { x, drawings, .. } = &figure.picture;
    let ticks = drawings.iter().flat_map(|drawing| &drawing.y.ticks);
    let widest_tick = ticks.map(|tick| page.width(&tick.label)).max().unwrap_or(0);
    let has_map = drawings.iter().any(|drawing| drawing.cells.is_some());
    let left = 44 + widest_tick.min(110);
    let right = width as i32 - if has_map { 110 } else { 28 };
    page.text(&figure.title, (left, 20), 18, HPos::Left)?;
    // Other lines have their names on the axis or in the title, or the colour of one that is named.
    let named = drawings.iter().filter(|drawing| drawing.style == Style::Lines).flat_map(|drawing| &drawing.lines);
    let mut top = page.legend(named, left, right)?;
    let room = f64::from(height as i32 - 52 - top + GAP) / drawings.iter().map(|drawing| drawing.weight).sum::<f64>();
    for drawing in drawings {
        let frame = Frame { left, top, right, bottom: top + ((room * drawing.weight) as i32 - GAP).max(4) };
        page.panel(drawing, x, frame)?;
        top = frame.bottom + GAP;
    }
    let frame = Frame { left, top, right, bottom: top };
    for tick in &x.ticks {
        page.text(&tick.label, (frame.x(tick.place), top), 14, HPos::Center)?;
    }
    page.text(&x.caption, (frame.x(0.5), top + 22), 15, HPos::Center)?;
    area.present().map_err(Error::unsupported)
}

/// Text from a file may hold anything. The SVG backend escapes markup, but not control characters.
fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}").replace("^2", "²")
}

fn colour(index: usize) -> RGBColor {
    let (red, green, blue) = COLOURS[index % COLOURS.len()];
    RGBColor(red, green, blue)
}

fn heat(place: f64) -> RGBColor {
    // Steps too fine to see let neighbouring cells merge, which keeps an SVG small.
    let at = (place * 64.0).round() / 64.0 * (HEAT.len() - 1) as f64;
    let below = (at as usize).min(HEAT.len() - 2);
    let [red, green, blue] = [0, 1, 2]
        .map(|part| (HEAT[below][part] + (HEAT[below + 1][part] - HEAT[below][part]) * (at - below as f64)) as u8);
    if place.is_nan() { WHITE } else { RGBColor(red, green, blue) }
}

impl<B: DrawingBackend> Page<'_, B> {
    fn width(&self, text: &str) -> i32 {
        (FONT, 14).into_font().box_size(&printable(text)).map_or(0, |(width, _)| width as i32)
    }

    fn text(&self, text: &str, at: Point, size: i32, align: HPos) -> Result<()> {
        self.styled(text, at, &(FONT, size).into_font().color(&INK).pos(Pos::new(align, VPos::Center)))
    }

    fn upright(&self, text: &str, at: Point) -> Result<()> {
        let font = (FONT, 15).into_font().transform(FontTransform::Rotate270);
        self.styled(text, at, &font.color(&INK).pos(Pos::new(HPos::Center, VPos::Center)))
    }

    fn styled(&self, text: &str, at: Point, style: &TextStyle<'_>) -> Result<()> {
        if text.is_empty() { Ok(()) } else { self.0.draw_text(&printable(text), style, at).map_err(Error::unsupported) }
    }

    fn path(&self, points: impl Into<Vec<Point>>, colour: RGBColor) -> Result<()> {
        self.0.draw(&PathElement::new(points, colour)).map_err(Error::unsupported)
    }

    fn rectangle(&self, corners: [Point; 2], style: ShapeStyle) -> Result<()> {
        self.0.draw(&Rectangle::new(corners, style)).map_err(Error::unsupported)
    }

    /// Returns where the panels can start.
    fn legend<'l>(&self, lines: impl Iterator<Item = &'l Line>, left: i32, right: i32) -> Result<i32> {
        let mut x = right;
        let mut y = 28;
        for line in lines {
            let width = 40 + self.width(&line.name);
            if x + width > right {
                x = left;
                y += 18;
            }
            self.rectangle([(x, y - 2), (x + 16, y + 2)], colour(line.colour).filled())?;
            self.text(&line.name, (x + 22, y), 14, HPos::Left)?;
            x += width;
        }
        Ok(y + 16)
    }

    fn panel(&self, drawing: &Drawing, x: &Scale, frame: Frame) -> Result<()> {
        for tick in &x.ticks {
            let at = frame.x(tick.place);
            self.path([(at, frame.top), (at, frame.bottom + 3)], GRID)?;
        }
        for tick in &drawing.y.ticks {
            let at = frame.y(tick.place);
            self.path([(frame.left - 3, at), (frame.right, at)], GRID)?;
            self.text(&tick.label, (frame.left - 7, at), 14, HPos::Right)?;
        }
        self.upright(&drawing.y.caption, (18, frame.y(0.5)))?;
        if let Some(cells) = &drawing.cells {
            self.cells(cells, frame)?;
            self.colour_bar(&cells.colours, Frame { left: frame.right + 14, right: frame.right + 30, ..frame })?;
        }
        self.rectangle([(frame.left, frame.top), (frame.right, frame.bottom)], INK.into())?;
        for line in &drawing.lines {
            let ink = colour(if drawing.style == Style::Logic { LOGIC_COLOUR } else { line.colour });
            for run in line.points.split(|(x, y)| x.is_nan() || y.is_nan()) {
                let mut points: Vec<Point> = run.iter().map(|&(x, y)| (frame.x(x), frame.y(y))).collect();
                points.dedup();
                match points[..] {
                    [] => {}
                    [(x, y)] => self.rectangle([(x - 1, y - 1), (x + 2, y + 2)], ink.filled())?,
                    _ => self.path(points, ink)?,
                }
            }
        }
        Ok(())
    }

    fn cells(&self, cells: &Cells, frame: Frame) -> Result<()> {
        for (shades, edges) in cells.shades.iter().zip(cells.row_edges.windows(2)) {
            let row: Vec<RGBColor> = shades.iter().map(|&shade| heat(shade.into())).collect();
            let top = frame.y(edges[0].max(edges[1]));
            let bottom = frame.y(edges[0].min(edges[1]));
            let mut done = 0;
            for run in row.chunk_by(PartialEq::eq) {
                let [from, to] = [done, done + run.len()].map(|column| frame.x(cells.column_edges[column]));
                self.rectangle([(from.min(to), top), (from.max(to), bottom)], run[0].filled())?;
                done += run.len();
            }
        }
        Ok(())
    }

    fn colour_bar(&self, colours: &Scale, bar: Frame) -> Result<()> {
        for step in 0..=64 {
            let [bottom, top] = [step, step + 1].map(|edge| bar.y(f64::from(edge) / 65.0));
            self.rectangle([(bar.left, top), (bar.right, bottom)], heat(f64::from(step) / 64.0).filled())?;
        }
        for tick in &colours.ticks {
            self.text(&tick.label, (bar.right + 5, bar.y(tick.place)), 14, HPos::Left)?;
        }
        self.upright(&colours.caption, (bar.right + 62, bar.y(0.5)))
    }
}
