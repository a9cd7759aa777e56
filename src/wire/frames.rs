//! Between frames, which have a number of each channel in turn, and whole channels.
//!
//! The usual counts of channels have loops of their own, since only a constant stride vectorises.

use std::array;

use multiversion::multiversion;

/// Fills `channels` with one channel of `frames` after another. `convert` gets each number's channel.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn split<T: Copy, U>(frames: &[T], count: usize, channels: &mut [U], convert: impl Fn(usize, T) -> U) {
    match count {
        _ if frames.is_empty() => {}
        1 => split_fixed::<T, U, 1>(frames, channels, convert),
        2 => split_fixed::<T, U, 2>(frames, channels, convert),
        3 => split_fixed::<T, U, 3>(frames, channels, convert),
        4 => split_fixed::<T, U, 4>(frames, channels, convert),
        8 => split_fixed::<T, U, 8>(frames, channels, convert),
        _ => {
            for (index, channel) in channels.chunks_exact_mut(frames.len() / count).enumerate() {
                for (number, frame) in channel.iter_mut().zip(frames.chunks_exact(count)) {
                    *number = convert(index, frame[index]);
                }
            }
        }
    }
}

#[inline(always)]
fn split_fixed<T: Copy, U, const N: usize>(frames: &[T], mut rest: &mut [U], convert: impl Fn(usize, T) -> U) {
    let frames = frames.as_chunks::<N>().0;
    let channels: [&mut [U]; N] =
        array::from_fn(|_| &mut rest.split_off_mut(..frames.len()).unwrap_or_default()[..frames.len()]);
    for (point, frame) in frames.iter().enumerate() {
        for (index, &number) in frame.iter().enumerate() {
            channels[index][point] = convert(index, number);
        }
    }
}

/// Fills `frames` from `channels`, of which there is at least one.
#[multiversion(targets("x86_64+avx2"))]
pub(crate) fn join<T: Copy, U>(channels: &[&[T]], frames: &mut [U], convert: impl Fn(T) -> U) {
    match channels.len() {
        1 => join_fixed::<T, U, 1>(channels, frames, convert),
        2 => join_fixed::<T, U, 2>(channels, frames, convert),
        3 => join_fixed::<T, U, 3>(channels, frames, convert),
        4 => join_fixed::<T, U, 4>(channels, frames, convert),
        count => {
            for (index, channel) in channels.iter().enumerate() {
                frames
                    .chunks_exact_mut(count)
                    .zip(*channel)
                    .for_each(|(frame, &number)| frame[index] = convert(number));
            }
        }
    }
}

#[inline(always)]
fn join_fixed<T: Copy, U, const N: usize>(channels: &[&[T]], frames: &mut [U], convert: impl Fn(T) -> U) {
    let frames = frames.as_chunks_mut::<N>().0;
    let channels: [&[T]; N] = array::from_fn(|index| &channels[index][..frames.len()]);
    for (point, frame) in frames.iter_mut().enumerate() {
        for (number, channel) in frame.iter_mut().zip(channels) {
            *number = convert(channel[point]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_count_of_channels_splits_and_joins_alike() {
        for (count, len) in (1..=9).flat_map(|count| [(count, 1), (count, 70)]) {
            let frames: Vec<usize> = (0..count * len).collect();
            let mut channels = vec![(0, 0); frames.len()];
            let mut joined = vec![(0, 0); frames.len()];
            split(&frames, count, &mut channels, |channel, number| (channel, number));
            assert!((0..frames.len()).all(|at| channels[at] == (at / len, at % len * count + at / len)));
            join(&Vec::from_iter(channels.chunks(len)), &mut joined, |pair| pair);
            assert!((0..frames.len()).all(|at| joined[at] == (at % count, at)));
        }
    }
}
