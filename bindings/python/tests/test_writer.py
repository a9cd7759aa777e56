"""Streaming."""

from pathlib import Path

import labfmt
import numpy as np
import pytest
from numpy.testing import assert_allclose

pytestmark = pytest.mark.filterwarnings("ignore::labfmt.LossWarning")
STREAMED = ["sdf", "xmx", "siglent-bin", "siglent-mlg", "siglent-slg"]
FRAMES = np.arange(600).reshape(300, 2) % 7


def columns(path):
    return np.column_stack([trace.joined().values for trace in labfmt.read(path).traces])


@pytest.mark.parametrize("streamed", STREAMED)
def test_the_file_is_finished_when_the_block_raises(streamed):
    with pytest.raises(KeyboardInterrupt), labfmt.Writer("out", streamed, 2, rate=100) as writer:
        writer.write(FRAMES[:100])
        writer.write(FRAMES[100:])
        raise KeyboardInterrupt
    assert labfmt.read("out").check() == []
    assert_allclose(columns("out"), FRAMES, atol=0.05)


@pytest.mark.parametrize("dtype", ["u1", ">i2", "<i4", ">u8", "f2", ">f4", "<f4", ">f8"])
def test_any_type_stride_and_byte_order_is_taken(dtype):
    frames = FRAMES.astype(dtype)
    unaligned = np.frombuffer(b"x" + frames.tobytes(), dtype, offset=1).reshape(-1, 2)
    blocks = [frames, frames[::-3, ::-1], np.asfortranarray(frames), unaligned, frames[:0]]
    blocks.append(np.broadcast_to(frames[1], (5, 2)))
    with labfmt.Writer("out", "xmx", 2, rate=100) as writer:
        for block in blocks:
            writer.write(block)
    assert columns("out").tolist() == np.concatenate(blocks).tolist()


@pytest.mark.parametrize("count", range(1, 7))
@pytest.mark.parametrize("streamed", ["sdf", "xmx"])
def test_each_column_goes_to_its_channel(streamed, count):
    frames = np.random.default_rng(1).integers(-9, 9, (9000, count), np.int16)
    channel = labfmt.Channel(codes="int16", gain=0.5, offset=1)
    with labfmt.Writer("out", streamed, [channel] * count, rate=100) as writer:
        writer.write(frames)
    assert_allclose(columns("out"), frames * 0.5 + 1)


def test_what_was_flushed_can_be_read():
    with labfmt.Writer("out", "xmx", labfmt.Channel(unit="g", label="tip"), rate=100) as writer:
        writer.write([1.0, 2.0])
        writer.flush()
        [trace] = labfmt.read("out").traces
        assert (trace.values.tolist(), trace.unit, trace.label) == ([1, 2], "g", "tip")


def test_mistakes_are_refused():
    with labfmt.Writer("out", "siglent-slg", labfmt.Channel(range=(-1, 1)), rate=100) as writer:
        writer.write([0.5])
        for frames in ([[1, 2]], [1j], [50.0]):
            with pytest.raises(labfmt.Error):
                writer.write(frames)
    with pytest.raises(labfmt.Error, match="closed"):
        writer.write([0.5])
    before = Path("out").read_bytes()
    with pytest.raises(labfmt.Error, match="cannot be streamed"):
        labfmt.Writer("out", "star", rate=100)
    assert Path("out").read_bytes() == before
