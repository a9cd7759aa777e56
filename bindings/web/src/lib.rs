//! The crate behind labfmt.html. It answers requests in JSON, as `page/protocol.ts` describes them.

mod document;
mod export;
mod hex;
mod host;
mod plot;
mod remedies;
mod samples;
mod tree;

use std::cell::RefCell;

use serde::Deserialize;
use serde_json::{Value, json};

use document::{Change, Document};

type Result<T = Value> = std::result::Result<T, Box<dyn std::error::Error>>;

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Request {
    Catalogue {},
    Sample(samples::Request),
    Open {},
    Change(Change),
    Undo {},
    Rows(tree::Rows),
    Search { query: String },
    Field { path: String },
    Bytes { start: usize, end: usize },
    Plot(plot::Request),
    Save {},
    Export(export::Request),
}

thread_local! {
    static OPEN: RefCell<Option<Document>> = const { RefCell::new(None) };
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

fn respond(open: &mut Option<Document>) -> Result {
    match (serde_json::from_slice(&host::request()?)?, open) {
        (Request::Catalogue {}, _) => Ok(json!({ "formats": samples::formats(), "targets": export::targets() })),
        (Request::Sample(request), _) => samples::make(&request),
        (Request::Open {}, open) => Ok(open.insert(Document::open(host::file()?)?).overview()),
        (_, None) => Err("no file is open".into()),
        (Request::Change(change), Some(document)) => document.change(&change),
        (Request::Undo {}, Some(document)) => document.undo(),
        (Request::Rows(request), Some(document)) => tree::rows(document, &request),
        (Request::Search { query }, Some(document)) => tree::search(document, &query),
        (Request::Field { path }, Some(document)) => tree::field(document, &path),
        (Request::Bytes { start, end }, Some(document)) => hex::window(document, start..end),
        (Request::Plot(request), Some(document)) => plot::draw(document, &request),
        (Request::Save {}, Some(document)) => host::save(document.bytes.current()).map(|()| Value::Null),
        (Request::Export(request), Some(document)) => export::write(document, &request),
    }
}
