//! The crate behind labfmt.html. It answers requests in JSON, as `page/protocol.ts` describes them.

mod content;
mod document;
mod export;
mod hex;
mod host;
mod import;
mod plot;
mod remedies;
mod samples;
mod tree;

use std::cell::RefCell;

use serde::Deserialize;
use serde_json::{Value, json};

use content::Content;
use document::Change;
use import::{Answers, Import};
use plot::Plotter;

type Result<T = Value> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Request {
    Catalogue {},
    Sample(samples::Request),
    Damage { format: String, variant: String },
    Open {},
    Answer(Answers),
    Change(Change),
    Undo {},
    Rows(tree::Rows),
    Search { query: String },
    Field { path: String },
    Bytes { start: usize, end: usize },
    Plot(plot::Request),
    Readout { across: f64, up: f64 },
    Save {},
    Export(export::Request),
}

struct Open {
    content: Content,
    plotter: Plotter,
}

thread_local! {
    static OPEN: RefCell<Option<Open>> = const { RefCell::new(None) };
}

/// Takes a request and any file from the host, and gives it the reply.
// SAFETY: nothing else in the module has this name.
#[unsafe(no_mangle)]
pub extern "C" fn answer() {
    std::panic::set_hook(Box::new(|panic| host::reply(&json!({ "crash": panic.to_string() }))));
    host::reply(&match OPEN.with_borrow_mut(respond) {
        Ok(value) => json!({ "value": value }),
        Err(error) => json!({ "error": remedies::message(&*error) }),
    });
}

fn respond(open: &mut Option<Open>) -> Result {
    match serde_json::from_slice(&host::request()?)? {
        Request::Catalogue {} => Ok(json!({ "formats": samples::formats(), "targets": export::targets() })),
        Request::Sample(request) => samples::make(&request),
        Request::Damage { format, variant } => samples::damage(format.parse()?, &variant),
        Request::Open {} => {
            let content = Content::open(host::file()?)?;
            Ok(open.insert(Open { content, plotter: Plotter::default() }).content.overview())
        }
        request => respond_about(open.as_mut().ok_or("no file is open")?, request),
    }
}

fn respond_about(Open { content, plotter }: &mut Open, request: Request) -> Result {
    match request {
        Request::Plot(request) => plotter.draw(content.traces(), &request),
        Request::Readout { across, up } => plotter.read(across, up),
        Request::Export(request) => export::write(content, &request),
        Request::Answer(answers) => {
            if let Content::Data(import) = content {
                **import = Import::read(import.bytes.clone(), &answers)?;
            }
            Ok(content.overview())
        }
        Request::Change(change) => content.document()?.change(&change),
        Request::Undo {} => content.document()?.undo(),
        Request::Rows(request) => tree::rows(content.document()?, &request),
        Request::Search { query } => tree::search(content.document()?, &query),
        Request::Field { path } => tree::field(content.document()?, &path),
        Request::Bytes { start, end } => hex::window(content.document()?, start..end),
        Request::Save {} => host::save(content.document()?.bytes.current()).map(|()| Value::Null),
        Request::Catalogue {} | Request::Sample(_) | Request::Damage { .. } | Request::Open {} => {
            Err("that request is about no file".into())
        }
    }
}
