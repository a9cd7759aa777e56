//! Plots of traces, as SVG or PNG, in the [`view`](crate::view) that suits them.
//!
//! A long trace is reduced to the least and greatest value of each stretch, so no glitch is lost.
//!
//! ```
//! use labfmt::plot::{Image, plot};
//! use labfmt::{Axis, Domain, Trace};
//!
//! let trace = Trace::new("C1", Axis::linear(Domain::Time, 0.0, 1e-6), &[0.0, 1.0, 0.5]);
//! let mut svg = Vec::new();
//! plot(Image::Svg, &[trace], &Default::default(), &mut svg)?;
//! assert!(String::from_utf8_lossy(&svg).contains("time (µs)"));
//! # Ok::<(), labfmt::Error>(())
//! ```

mod draw;
mod figure;

use std::io::Write;

use plotters::prelude::{BitMapBackend, IntoDrawingArea, SVGBackend};

use crate::error::{Error, Result};
use crate::note::{Note, sentences};
use crate::trace::Trace;

/// A kind of image.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Image {
    /// Scalable vector graphics.
    Svg,
    /// A bitmap, with a font of its own.
    Png,
}

/// How a plot looks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlotOptions {
    /// The heading. The traces' date is added to it.
    pub title: String,
    /// In pixels, from 400 to 8000. The default is 1000.
    pub width: u32,
    /// In pixels, from 400 to 8000. The default is 600.
    pub height: u32,
    /// Makes x logarithmic, from its first value above 0. By default it is so only where the trace's axis is.
    pub log_x: bool,
}

impl Default for PlotOptions {
    fn default() -> Self {
        Self { title: String::new(), width: 1000, height: 600, log_x: false }
    }
}

/// Draws the first trace, and as many of the others as share its view. Returns a note of any left out.
///
/// # Errors
/// There is no trace, the size is out of range, or the sink fails.
pub fn draw(image: Image, traces: &[Trace], options: &PlotOptions, mut sink: impl Write) -> Result<Vec<Note>> {
    let size = (options.width, options.height);
    if !(400..=8000).contains(&size.0) || !(400..=8000).contains(&size.1) {
        return Err(Error::refused("size", format!("{}x{} is not within 400 to 8000 pixels a side", size.0, size.1)));
    }
    let mut notes = Vec::new();
    let figure = figure::Figure::of(traces, options, &mut notes)?;
    match image {
        Image::Svg => {
            let mut svg = String::new();
            draw::figure(&SVGBackend::with_string(&mut svg, size).into_drawing_area(), &figure)?;
            sink.write_all(svg.as_bytes())?;
        }
        Image::Png => {
            let mut pixels = vec![0; 3 * size.0 as usize * size.1 as usize];
            draw::figure(&BitMapBackend::with_buffer(&mut pixels, size).into_drawing_area(), &figure)?;
            sink.write_all(&png(&pixels, size).map_err(Error::unsupported)?)?;
        }
    }
    Ok(notes)
}

/// [`draw`](fn@draw), with notes as sentences.
#[doc(hidden)]
pub fn plot(image: Image, traces: &[Trace], options: &PlotOptions, sink: impl Write) -> Result<Vec<String>> {
    draw(image, traces, options, sink).map(|notes| sentences(&notes))
}

fn png(pixels: &[u8], (width, height): (u32, u32)) -> Result<Vec<u8>, png::EncodingError> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(bytes)
}
