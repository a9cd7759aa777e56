//! The number types that samples are read into and built from.

use half::f16;
use num_complex::Complex;

use super::SampleType;

/// A type that one point can be read into or built from: [`f16`](half::f16), `f32`, `f64`, or
/// [`Complex`] of `f32` or `f64`. The trait is sealed.
pub trait Sample: Copy + Default + Send + Sync + sealed::Parts {}

/// A [`Sample`] that is one real number. The trait is sealed.
pub trait Real: Sample + sealed::Parts<Part = Self> + sealed::Float {}

/// The type of a converter's integer codes: `i8`, `u8`, `i16`, `u16` or `i32`. The trait is sealed.
pub trait Code: Copy + Default + Send + Sync + Into<f64> + Into<i64> + TryFrom<i64> + sealed::Integer {
    /// How such codes are stored.
    const SAMPLE_TYPE: SampleType;
}

macro_rules! code_types {
    ($($type:ty: $variant:ident),*) => {$(
        impl sealed::Integer for $type {}
        impl Code for $type {
            const SAMPLE_TYPE: SampleType = SampleType::$variant;
        }
    )*};
}
code_types!(i8: I8, u8: U8, i16: I16, u16: U16, i32: I32);

/// Every number of `points`, two for each complex one.
pub(crate) fn numbers_of<T: Sample>(points: &[T]) -> Vec<f64> {
    T::flatten(points).iter().map(|&part| sealed::Float::double(part)).collect()
}

pub(super) mod sealed {
    pub trait Parts: Sized {
        type Part: super::Real;
        /// 1, or 2 for a complex number.
        const PARTS: usize;

        fn flatten(points: &[Self]) -> &[Self::Part];
        fn flatten_mut(points: &mut [Self]) -> &mut [Self::Part];
    }

    pub trait Integer: bytemuck::Pod {}

    pub trait Float: bytemuck::Pod {
        /// The same values, if they are `f32`.
        fn singles(values: &[Self]) -> Option<&[f32]> {
            (size_of::<Self>() == 4).then(|| bytemuck::cast_slice(values))
        }

        /// Whether `f32` arithmetic is as precise as the type itself.
        const NARROW: bool;

        fn of_f32(value: f32) -> Self;
        fn of_f64(value: f64) -> Self;
        fn single(self) -> f32;
        fn double(self) -> f64;
    }
}

macro_rules! reals {
    ($($type:ty: narrow $narrow:literal, $of_f32:expr, $of_f64:expr, $single:expr, $double:expr;)*) => {$(
        impl Sample for $type {}
        impl Real for $type {}

        impl sealed::Parts for $type {
            type Part = Self;
            const PARTS: usize = 1;

            fn flatten(points: &[Self]) -> &[Self] { points }
            fn flatten_mut(points: &mut [Self]) -> &mut [Self] { points }
        }

        impl sealed::Float for $type {
            const NARROW: bool = $narrow;

            #[inline]
            fn of_f32(value: f32) -> Self { $of_f32(value) }
            #[inline]
            fn of_f64(value: f64) -> Self { $of_f64(value) }
            #[inline]
            fn single(self) -> f32 { $single(self) }
            #[inline]
            fn double(self) -> f64 { $double(self) }
        }
    )*};
}

reals! {
    f16: narrow true, f16::from_f32, f16::from_f64, f16::to_f32, f16::to_f64;
    f32: narrow true, f32::from, narrowed, f32::from, f64::from;
    f64: narrow false, f64::from, f64::from, narrowed, f64::from;
}

#[inline]
fn narrowed(value: f64) -> f32 {
    value as f32
}

macro_rules! complexes {
    ($($part:ty),*) => {$(
        impl Sample for Complex<$part> {}

        impl sealed::Parts for Complex<$part> {
            type Part = $part;
            const PARTS: usize = 2;

            fn flatten(points: &[Self]) -> &[$part] { bytemuck::cast_slice(points) }
            fn flatten_mut(points: &mut [Self]) -> &mut [$part] { bytemuck::cast_slice_mut(points) }
        }
    )*};
}
complexes!(f32, f64);
