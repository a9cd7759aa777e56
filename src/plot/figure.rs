//! What goes on the page.

use super::PlotOptions;
use crate::error::Result;
use crate::note::{Note, NoteCode, Remedy};
use crate::trace::Trace;
use crate::view::{Picture, Span, Style, View};

pub(super) struct Figure {
    pub(super) title: String,
    pub(super) picture: Picture,
}

impl Figure {
    pub(super) fn of(all: &[Trace], options: &PlotOptions, notes: &mut Vec<Note>) -> Result<Self> {
        let view = View::of(all)?;
        if let Some((index, why)) = view.left_out.first() {
            let message =
                format!("{} of the {} traces are drawn, as {} {why}", view.shown.len(), all.len(), all[*index].id);
            notes.push(Note::new(NoteCode::TraceLeftOut, message).with_remedy(Remedy::ChooseTraces));
        }
        let span = if options.log_x { logarithmic(&view, notes) } else { view.x };
        let mapped = view.panels.iter().find(|panel| panel.style == Style::HeatMap);
        let name = mapped.map(|panel| format!("  {}", panel.curves[0].name)).unwrap_or_default();
        let date = all[view.shown[0]].date.map(|date| format!("  ({date})")).unwrap_or_default();
        let title = format!("{}{name}{date}", options.title).trim().to_owned();
        let width = options.width as usize;
        Ok(Self { title, picture: view.picture(span, width, width)? })
    }
}

/// The part of x that is above 0, if a logarithmic scale suits that.
fn logarithmic(view: &View, notes: &mut Vec<Note>) -> Span {
    let Some(span) = view.logarithmic_x() else {
        let message = "x stays linear, since a logarithmic axis needs 0.7 to 16 decades above 0";
        notes.push(Note::new(NoteCode::OptionUnused, message).in_field("log_x"));
        return view.x;
    };
    if view.x.low <= 0.0 {
        let message = format!("a logarithmic axis has no place for x below {:?}", span.low);
        notes.push(Note::new(NoteCode::PointsChanged, message));
    }
    span
}
