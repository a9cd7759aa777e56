//! From C's pointers to Rust's references. Whatever can be checked is checked here.

use std::ffi::{CStr, c_char};
use std::fmt::Display;
use std::mem::MaybeUninit;
use std::{ptr, slice};

use crate::status::{Failure, LABFMT_TOO_SMALL, Result, guard};

/// A handle that must not be null.
pub(crate) fn given<H>(handle: Option<H>, name: &str) -> Result<H> {
    handle.ok_or_else(|| Failure::misuse(format!("`{name}` is null")))
}

/// Drops a handle. That may write, as a recorder does, so it runs inside the guard.
pub(crate) fn free<T>(handle: Option<Box<T>>) {
    guard(|| {
        drop(handle);
        Ok(())
    });
}

/// Whether there could be `count` of `T` at `pointer`.
fn check<T>(pointer: *const T, count: usize, name: &str) -> Result {
    if pointer.is_null() {
        Err(Failure::misuse(format!("`{name}` is null")))
    } else if !pointer.is_aligned() {
        Err(Failure::misuse(format!("`{name}` is not aligned to {} bytes", align_of::<T>())))
    } else if count > isize::MAX.unsigned_abs() / size_of::<T>() {
        Err(Failure::misuse(format!("`{name}` cannot have a length of {count}")))
    } else {
        Ok(())
    }
}

/// # Safety
/// `pointer` is null, or a string that ends in NUL and does not change during `'a`.
pub(crate) unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    check(pointer, 1, name)?;
    // SAFETY: it is not null, and the caller promises the rest.
    let text = unsafe { CStr::from_ptr(pointer) }.to_str();
    text.map_err(|error| Failure::misuse(format!("`{name}` is not UTF-8, from byte {}", error.valid_up_to())))
}

/// Null and "" both leave the choice open, since LabVIEW cannot pass a null string.
///
/// # Safety
/// As for [`text`].
pub(crate) unsafe fn optional_text<'a>(pointer: *const c_char, name: &str) -> Result<Option<&'a str>> {
    // SAFETY: the caller promises the same.
    let text = (!pointer.is_null()).then(|| unsafe { text(pointer, name) }).transpose()?;
    Ok(text.filter(|text| !text.is_empty()))
}

/// # Safety
/// `pointer` is null, or has `count` values that do not change during `'a`.
pub(crate) unsafe fn input<'a, T>(pointer: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check(pointer, count, name)?;
    // SAFETY: it is aligned, not null and of a possible size, and the caller promises the rest.
    Ok(unsafe { slice::from_raw_parts(pointer, count) })
}

/// # Safety
/// `pointer` is null, or has room for `count` values that nothing else uses during `'a`.
pub(crate) unsafe fn room<'a, T>(pointer: *mut T, count: usize, name: &str) -> Result<&'a mut [MaybeUninit<T>]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check(pointer, count, name)?;
    // SAFETY: it is aligned, not null and of a possible size, and the caller promises the rest.
    Ok(unsafe { slice::from_raw_parts_mut(pointer.cast(), count) })
}

/// C's buffers start out with no values, and Rust's slices must have some.
pub(crate) fn cleared<T: Copy + Default>(room: &mut [MaybeUninit<T>]) -> &mut [T] {
    room.fill(MaybeUninit::new(T::default()));
    // SAFETY: every element has just been written.
    unsafe { room.assume_init_mut() }
}

/// The place for one result.
///
/// # Safety
/// As for [`room`], with a count of 1.
pub(crate) unsafe fn place<'a, T>(pointer: *mut T, name: &str) -> Result<&'a mut MaybeUninit<T>> {
    // SAFETY: the caller promises the same.
    Ok(&mut unsafe { room(pointer, 1, name) }?[0])
}

/// The place for a new handle. It holds null until it is given one, so that it is safe to free after a failure.
pub(crate) struct NewHandle<'a, T>(&'a mut *mut T);

impl<T> NewHandle<'_, T> {
    /// # Safety
    /// As for [`place`].
    pub(crate) unsafe fn at(pointer: *mut *mut T, name: &str) -> Result<Self> {
        // SAFETY: the caller promises the same.
        Ok(Self(unsafe { place(pointer, name) }?.write(ptr::null_mut())))
    }

    pub(crate) fn give(self, value: T) -> Result {
        *self.0 = Box::into_raw(Box::new(value));
        Ok(())
    }
}

/// The caller's buffer for a text, with the place for the size that it needs.
pub(crate) struct TextBuffer<'a> {
    bytes: &'a mut [MaybeUninit<u8>],
    needed: Option<&'a mut usize>,
}

impl TextBuffer<'_> {
    /// Starts it as "", which is what a failure leaves.
    ///
    /// # Safety
    /// As for [`room`] and [`place`].
    pub(crate) unsafe fn new(buffer: *mut c_char, size: usize, needed: *mut usize) -> Result<Self> {
        // SAFETY: the caller promises the same.
        let (bytes, needed) = unsafe {
            (room(buffer.cast(), size, "buffer")?, (!needed.is_null()).then(|| place(needed, "needed")).transpose()?)
        };
        if let Some(first) = bytes.first_mut() {
            first.write(0);
        }
        Ok(Self { bytes, needed: needed.map(|needed| needed.write(0)) })
    }

    pub(crate) fn put(self, text: &str) -> Result {
        // A NUL would hide the rest from C.
        let text = text.replace('\0', "\\0");
        let size = self.bytes.len();
        let whole = text.len() + 1;
        if let Some(needed) = self.needed {
            *needed = whole;
        }
        if let Some(most) = size.checked_sub(1) {
            let len = text.floor_char_boundary(most);
            self.bytes[..len].write_copy_of_slice(&text.as_bytes()[..len]);
            self.bytes[len].write(0);
        }
        fits(whole, size, "bytes")
    }

    /// Escapes what a file's own text has of line ends, so that each item stays one line.
    pub(crate) fn put_lines(self, lines: impl IntoIterator<Item = impl Display>) -> Result {
        self.put(&lines.into_iter().map(|line| format!("{}\n", labfmt::escaped(&line.to_string()))).collect::<String>())
    }
}

pub(crate) fn fits(needed: usize, size: usize, what: &str) -> Result {
    if needed > size {
        return Err(Failure::new(
            LABFMT_TOO_SMALL,
            format!("the result needs {needed} {what}, and there is room for {size}"),
        ));
    }
    Ok(())
}
