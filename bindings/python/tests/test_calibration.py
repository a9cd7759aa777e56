"""Settings, and calibrating."""

import labfmt
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("ignore::labfmt.LossWarning")

SINE = 1.65 * np.sin(np.arange(100) / 5)
PROBE = {"header.probes[0]": 10}


def volts():
    return labfmt.Trace(SINE, rate=1e6, unit="V")


def recorded():
    channel = labfmt.Channel(unit="V", range=(-2, 2))
    with labfmt.Writer("a.bin", "siglent-bin", channel, rate=1e6, settings=PROBE) as writer:
        writer.write(SINE)
    return labfmt.read("a.bin")


def converted():
    return labfmt.read(labfmt.convert(volts(), "a.bin", settings=PROBE)[0])


def exported():
    labfmt.export(volts(), "a.bin", settings=PROBE)
    return labfmt.read("a.bin")


def built():
    return labfmt.build("siglent-bin", volts(), settings=PROBE)


@pytest.mark.parametrize("make", [built, converted, exported, recorded])
def test_a_setting_keeps_the_values(make):
    file = make()
    assert (file["header.probes[0]"], file["header.scales[0].value"]) == (10, 0.05)
    assert file.check() == []
    np.testing.assert_allclose(file.traces[0].values, SINE, atol=1e-4)


def test_a_field_that_changes_the_values_points_to_settings():
    with pytest.warns(labfmt.LostWarning, match="in `settings` it keeps the values"):
        labfmt.build("siglent-bin", volts(), fields=PROBE)


def test_calibrating_in_place_can_be_undone():
    labfmt.build("sdf", volts()).save("a.dat")
    with labfmt.edit("a.dat", journal="fix.journal") as file:
        assert file.channel_names == ["0"]
        done = file.calibrate(channel=0, sensitivity="100 mV/g")
    assert labfmt.Change("channels[0].unit.label", "V", "g", False) in done.changes
    [peak] = done.peaks
    assert (peak.trace, peak.old_unit, peak.new_unit) == ("d0.v0", "V", "g")
    assert peak.new == pytest.approx(10 * np.abs(SINE).max())
    np.testing.assert_allclose(labfmt.read("a.dat").traces[0].values, 10 * SINE, atol=1e-5)
    labfmt.undo("fix.journal")
    assert labfmt.read("a.dat").traces[0].unit == "V"


def test_rewritten_samples_are_a_warning_and_a_refusal_changes_nothing():
    file = labfmt.build("xmx", volts())
    with pytest.warns(labfmt.InformationWarning, match="samples are rewritten"):
        file.calibrate(scale=-2, unit="N")
    before = bytes(file)
    with pytest.raises(labfmt.Error, match="does not convert"):
        file.calibrate(unit="V")
    assert bytes(file) == before
    np.testing.assert_allclose(file.traces[0].values, -2 * SINE, atol=1e-6)


def test_a_star_file_is_checked_against_its_name():
    file = labfmt.build("star", volts(), fields={"common.response": "3Z"})
    file.save("007Z.TIM")
    assert file.check() == []
    assert [finding.code for finding in labfmt.read("007Z.TIM").check()] == ["misnamed"]


def test_rewriting_samples_never_drops_bytes_of_a_damaged_file():
    log = labfmt.build("siglent-mlg", labfmt.Trace(SINE, rate=1, unit="V"))
    damaged = bytes(log) + b"odd"
    file = labfmt.parse(damaged)
    with pytest.raises(labfmt.Error, match="cannot be rewritten: 3 bytes belong to no record"):
        file.calibrate(scale=2)
    assert bytes(file) == damaged
