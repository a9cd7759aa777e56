//! Building whole files, from traces or from a recipe.

use std::env;
use std::ffi::c_char;
use std::num::NonZeroUsize;
use std::path::Path;
use std::ptr;

use labfmt::generate::Recipe;
use labfmt::{Format, ImportOptions, Spool};

use crate::file::File;
use crate::pointers::{NewHandle, TextBuffer, fits, free, given, optional_text, place, room, text};
use crate::status::{Failure, Result, Status, guard};
use crate::trace::Trace;

/// A flag for a builder or a recorder: store the nearest code for a value that the scale does not hold,
/// instead of refusing it.
pub const LABFMT_CLIP: u32 = 1;

/// The traces that a file will be built from.
pub struct Builder {
    format: Format,
    options: ImportOptions,
    traces: Vec<labfmt::Trace>,
}

/// Starts a builder for any `format` of labfmt_formats. `variant` is a revision or a layout, or NULL or ""
/// for the one that suits best. `flags` is 0 or LABFMT_CLIP.
/// Any thread. The caller frees `*builder` with labfmt_builder_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_builder_new(
    format: *const c_char,
    variant: *const c_char,
    flags: u32,
    builder: *mut *mut Builder,
) -> Status {
    guard(|| {
        // SAFETY: `builder` is writable, and the others are strings.
        let (builder, format, variant) = unsafe {
            (NewHandle::at(builder, "builder")?, text(format, "format")?, optional_text(variant, "variant")?)
        };
        builder.give(Builder { format: format.parse()?, options: options(variant, flags)?, traces: Vec::new() })
    })
}

/// Adds a trace as it is now, whether it was made or came from a file of any format.
/// No other thread may be using the builder. The caller still owns the trace, and may free it at once.
#[unsafe(no_mangle)]
pub extern "C" fn labfmt_builder_add(builder: Option<&mut Builder>, trace: Option<&Trace>) -> Status {
    guard(|| {
        given(builder, "builder")?.traces.push(given(trace, "trace")?.0.clone());
        Ok(())
    })
}

/// Adds a field, with a path and a value as for labfmt_file_set_text, that holds before the samples are
/// stored. They keep their values, whatever it says of their type, order, scale or sensitivity.
/// labfmt_builder_build refuses one that names nothing, or that cannot hold them.
/// No other thread may be using the builder. The text is copied.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_builder_add_setting(
    builder: Option<&mut Builder>,
    path: *const c_char,
    value: *const c_char,
) -> Status {
    guard(|| {
        // SAFETY: both are strings.
        let (path, value) = unsafe { (text(path, "path")?, text(value, "value")?) };
        given(builder, "builder")?.options.settings.push((path.to_owned(), value.to_owned()));
        Ok(())
    })
}

/// Builds a valid file of the traces so far, ready to be edited and saved. labfmt_file_notes has what the
/// format could not hold of them.
/// Threads may share the builder. The caller frees `*file` with labfmt_file_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_builder_build(builder: Option<&Builder>, file: *mut *mut File) -> Status {
    guard(|| {
        // SAFETY: `file` is writable.
        let file = unsafe { NewHandle::at(file, "file") }?;
        let Builder { format, options, traces } = given(builder, "builder")?;
        let built = labfmt::File::build(*format, traces, options)?;
        file.give(File::new(built.value, String::new(), built.notes))
    })
}

/// Frees the handle. Files from it stay usable. NULL is ignored.
/// No other thread may be using it.
#[unsafe(no_mangle)]
pub extern "C" fn labfmt_builder_free(builder: Option<Box<Builder>>) {
    free(builder);
}

/// Copies out a commented recipe for `format`, which builds as it stands.
/// Any thread. The caller owns the buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recipe_template(
    format: *const c_char,
    buffer: *mut c_char,
    size: usize,
    needed: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends `size` bytes at `buffer`, `needed` is null or writable, and `format` is a string.
        let (buffer, format) = unsafe { (TextBuffer::new(buffer, size, needed)?, text(format, "format")?) };
        buffer.put(&Recipe::template(format.parse()?))
    })
}

/// Builds what the TOML text `recipe` describes, into an array with room for `capacity` handles, and sets
/// `*count` to the number of files. That is 1, except for a project with a file for each trace. With too
/// little room it gives none and returns LABFMT_TOO_SMALL. Data files are looked for from `folder`, or
/// with NULL or "" from the current one. labfmt_file_notes of each file has the notes of the whole recipe.
/// `threads` work out long signals, and end before the call does: 0 is one for each core, and 1 starts none.
/// Any thread. The caller owns the array, and frees each handle with labfmt_file_free; the rest are NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn labfmt_recipe_build(
    recipe: *const c_char,
    folder: *const c_char,
    threads: usize,
    files: *mut *mut File,
    capacity: usize,
    count: *mut usize,
) -> Status {
    guard(|| {
        // SAFETY: the caller lends room for `capacity` handles.
        let files = unsafe { room(files, capacity, "files") }?;
        let files = Vec::from_iter(files.iter_mut().map(|file| file.write(ptr::null_mut())));
        // SAFETY: `count` is writable, and the others are strings.
        let (count, recipe, folder) =
            unsafe { (place(count, "count")?.write(0), text(recipe, "recipe")?, optional_text(folder, "folder")?) };
        let recipe = NonZeroUsize::new(threads).into_iter().fold(Recipe::parse(recipe.as_bytes())?, Recipe::threads);
        let built = recipe.build(Path::new(folder.unwrap_or_default()), &spool())?;
        *count = built.files.len();
        fits(*count, capacity, "handles")?;
        for (handle, (name, file)) in files.into_iter().zip(built.files) {
            *handle = Box::into_raw(Box::new(File::new(file, name, built.coded_notes.clone())));
        }
        Ok(())
    })
}

/// A large file must not take the host's memory, since running out of that ends the process.
fn spool() -> Spool {
    Spool::temporary_in(env::temp_dir())
}

pub(crate) fn options(variant: Option<&str>, flags: u32) -> Result<ImportOptions> {
    if flags & !LABFMT_CLIP != 0 {
        return Err(Failure::misuse(format!("`flags` has the unknown bits {:#x}", flags & !LABFMT_CLIP)));
    }
    let mut options = ImportOptions::default();
    options.variant = variant.map(str::to_owned);
    options.clip = flags != 0;
    options.spool = spool();
    Ok(options)
}
