//! Recipes and their signals.

use labfmt::generate::Recipe;
use labfmt::{File, Format};

use crate::support::{Sandbox, assert_close, assert_refused, numbers};

fn build(toml: &str) -> labfmt::Result<File> {
    Ok(Recipe::parse(toml.as_bytes())?.build(".".as_ref(), &Default::default())?.files.remove(0).1)
}

/// A recipe whose one trace starts on line 3.
fn recipe(format: &str, trace: &str) -> String {
    format!("version = 1\nformat = \"{format}\"\n[[trace]]\n{trace}")
}

fn signal(axis: &str, signal: &str) -> Vec<f64> {
    numbers(&build(&recipe("sdf", &format!("axis = {{ {axis} }}\nsignal = {signal}"))).unwrap().trace("d0.v0").unwrap())
}

#[test]
fn every_template_builds_a_file_without_findings() {
    for &format in Format::ALL {
        let file = File::parse(build(&Recipe::template(format)).unwrap().to_bytes().unwrap()).unwrap();
        assert_eq!((file.format(), file.check()), (format, vec![]));
    }
}

#[test]
fn what_the_templates_offer_in_comments_builds_too() {
    let uncommented = |format, from: &str| {
        let template = Recipe::template(format);
        let (head, tail) = template.split_at(template.find(from).unwrap());
        let (offer, rest) = tail.split_once("\n\n").unwrap();
        format!("{head}{}\n{rest}", offer.replace("# ", ""))
    };
    assert!(build(&uncommented(Format::Sdf, "# [[trace]]")).unwrap().trace("d2.v0").unwrap().continuous);
    assert_eq!(build(&uncommented(Format::Xmx, "# [[trace]]")).unwrap().traces().count(), 6);
    let listed: Vec<String> = Recipe::template(Format::Sdf)
        .lines()
        .filter_map(|line| Some(format!("{{{}}}", line.strip_prefix("#   {")?.split_once('}')?.0)))
        .collect();
    assert_eq!(listed.len(), 11);
    for each in listed {
        assert!(!signal("points = 4", &each).is_empty());
    }
}

#[test]
fn each_signal_has_its_values() {
    let cases: [(&str, &[f64]); 10] = [
        (r#"{ type = "constant", value = 2 }"#, &[2.0; 5]),
        (r#"{ type = "ramp", from = 1, to = -1 }"#, &[1.0, 0.5, 0.0, -0.5, -1.0]),
        (r#"{ type = "sine", frequency = 1, amplitude = 2, phase = 90 }"#, &[2.0, 0.0, -2.0, 0.0, 2.0]),
        (r#"{ type = "square", frequency = 1, duty = 0.25 }"#, &[1.0, -1.0, -1.0, -1.0, 1.0]),
        (r#"{ type = "chirp", from = 0, to = 8 }"#, &[0.0, 1.0, 0.0, 1.0, 0.0]),
        (r#"{ type = "impulse", index = 1, amplitude = 3 }"#, &[0.0, 3.0, 0.0, 0.0, 0.0]),
        (r#"{ type = "gaussian", center = 0.5, width = 0.5 }"#, &[0.0625, 0.5, 1.0, 0.5, 0.0625]),
        (r#"{ type = "clock", period = 4 }"#, &[0.0, 0.0, 1.0, 1.0, 0.0]),
        (r#"{ type = "counter", bits = 1, first_bit = 1 }"#, &[0.0, 0.0, 1.0, 1.0, 0.0]),
        (r#"[{ type = "counter", period = 2 }, { type = "constant", value = 10 }]"#, &[10.0, 10.0, 11.0, 11.0, 12.0]),
    ];
    for (text, expected) in cases {
        assert_close(&signal("rate = 4, points = 5", text), expected, 1e-6, text);
    }
}

#[test]
fn a_mode_has_the_response_of_a_damped_oscillator() {
    let found =
        signal("step = 10, points = 2", r#"{ type = "modal", frequencies = [10], damping = 0.05, residues = 3 }"#);
    let natural = std::f64::consts::TAU * 10.0;
    let at_rest = 3.0 * (1.0_f64 - 0.0025).sqrt() / natural;
    assert_close(&found, &[at_rest, 0.0, 0.0, -at_rest / 0.1], 1e-7, "at rest and at resonance");
}

#[test]
fn noise_is_seeded_and_has_its_rms() {
    let noise = |seed| signal("points = 20000", &format!("{{ type = \"noise\", rms = 2, seed = {seed} }}"));
    let rms = (noise(1).iter().map(|value| value * value).sum::<f64>() / 20_000.0).sqrt();
    assert!((rms - 2.0).abs() < 0.04 && noise(1) != noise(2), "{rms}");
    // A stored recipe must give the same file for good.
    crate::support::snapshot("recipe_noise", &format!("{:?}", &noise(1)[..4]));
}

#[test]
fn a_mistake_is_reported_with_its_line_and_the_nearest_key() {
    let axis = "axis = { points = 4 }\n";
    for (text, words) in [
        (recipe("sdf", "lable = 'x'"), "line 4: no key `lable`; did you mean `label`?"),
        (
            recipe("sdf", &format!("{axis}signal = {{ type = 'sine', freqency = 1 }}")),
            "line 5: no key `freqency`; did you mean `frequency`?",
        ),
        (
            recipe("sdf", &format!("{axis}signal = [\n{{ type = 'sin' }}]")),
            "line 6: `type`: no signal `sin`; did you mean `sine`?",
        ),
        (recipe("sdf", &format!("{axis}signal = {{ type = 'sine' }}")), "line 5: the key `frequency` is missing"),
        (recipe("sdf", &format!("{axis}signal = {{ type = 'ramp' }}\nresponse = '3Q'")), "line 6: expected a point"),
        (recipe("sdf", "axis = { points = 'many' }"), "line 4: `points`: expected a number"),
        (recipe("sdf", "axis = { step = 1, rate = 1 }"), "line 4: `axis`: give one of"),
        (recipe("sdf", "signal = { type = 'ramp' }"), "line 4: `signal`: it needs an axis"),
        (recipe("sdf", axis), "line 3: a trace needs either"),
        (recipe("sdf", "data = 'absent.csv'"), "line 3: absent.csv: "),
        (recipe("sfd", axis), "line 2: `format`: no format `sfd`; did you mean `sdf`?"),
        (recipe("sdf", "label = "), "line 4: not valid TOML"),
        (recipe("sdf", axis).replace("= 1\n", "= 2\n"), "line 1: `version`: this labfmt reads recipes of version 1"),
        (recipe("sdf", axis).replace("version = 1", ""), "the key `version` is missing"),
        (
            recipe(
                "sdf",
                &format!(
                    "{axis}signal = {{ type = 'ramp' }}\n[fields]\nheader.year = 1999\nmeasurement.titel = 'x'\nheader.revision = 3"
                ),
            ),
            "line 8: no field `measurement.titel`; did you mean `measurement.title`?",
        ),
    ] {
        assert_refused(build(&text), words);
    }
}

#[test]
fn a_size_beyond_the_format_is_refused_before_any_work() {
    // Computing any of these would outlast the test run.
    for (format, words) in
        [("sdf", "2 GiB"), ("star", "32000"), ("siglent-bin", "32-bit"), ("siglent-mlg", "32-bit"), ("sdd", "record")]
    {
        assert_refused(build(&recipe(format, "axis = { points = 1e12 }\nsignal = { type = 'noise' }")), words);
    }
    assert_refused(build(&recipe("sdf", "axis = { points = 1e5 }\nscans = 1e6\nsignal = { type = 'noise' }")), "2 GiB");
    // The samples alone would fit, but each scan also has a value.
    assert_refused(build(&recipe("sdf", "axis = { points = 1 }\nscans = 3e8\nsignal = { type = 'noise' }")), "2 GiB");
    assert_refused(build(&recipe("xmx", "axis = { points = 1e13 }")), "from 1 to");
}

#[test]
fn a_recipe_opens_however_it_was_saved() {
    let text = Recipe::template(Format::Star).replace("Bracket", "Prüfstand");
    let utf16: Vec<u8> =
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [utf16, format!("\u{feff}{text}").into_bytes()] {
        assert_eq!(
            Recipe::parse(&bytes).unwrap().build(".".as_ref(), &Default::default()).unwrap().files[0].1,
            build(&text).unwrap()
        );
    }
}

#[test]
fn a_repeated_trace_makes_a_whole_star_project() {
    let sandbox = Sandbox::new();
    let trace =
        "repeat = 3\nreference = '55X'\nresponse = '{n}Z'\naxis = { points = 8 }\nfields.measurement.surface = '{n}'\n";
    sandbox.write(
        "r.toml",
        recipe("star", &format!("{trace}signal = {{ type = 'modal', frequencies = 3, damping = 0.1, residues = 1 }}")),
    );
    sandbox.expect(0, "new r.toml -o project");
    assert_eq!(labfmt::star::list_project(sandbox.path("project")).unwrap().len(), 3);
    assert_eq!(sandbox.expect(0, "get project/055X003Z.FRF measurement.surface").out, "3\n");
    sandbox.expect(0, "check --strict project");
    assert!(sandbox.expect(2, "new r.toml -o project").err.contains("--force"));
}

#[test]
fn a_trace_can_come_from_a_data_file_beside_the_recipe() {
    let sandbox = Sandbox::new();
    sandbox.write("in/run.csv", "t,a,b\n0,1,5\n0.5,2,6\n1,3,7\n1.5,4,8\n");
    sandbox.write(
        "in/r.toml",
        recipe("sdf", "scans = 2\ndata = { file = 'run.csv', column = 'b' }\n[[trace]]\ndata = 'run.csv'"),
    );
    sandbox.expect(0, "new in/r.toml -o out.dat");
    let traces: Vec<_> = File::read(sandbox.path("out.dat"))
        .unwrap()
        .traces()
        .map(|trace| (trace.scans(), trace.x(1), numbers(&trace)))
        .collect();
    assert_eq!(traces, [(2, 0.5, vec![5.0, 6.0, 7.0, 8.0]), (1, 0.5, vec![1.0, 2.0, 3.0, 4.0])]);
}

fn checksum(recipe: Recipe) -> u32 {
    crc32fast::hash(&recipe.build(".".as_ref(), &Default::default()).unwrap().files[0].1.to_bytes().unwrap())
}

/// A stored recipe must give these bytes on every platform, and in every release.
#[test]
fn every_signal_keeps_its_bytes() {
    const TIME: &str = "axis = { rate = 48000, start = -0.01, points = 3000 }";
    const FREQUENCY: &str = r#"axis = { domain = "frequency", start = 10, ratio = 1.002, points = 1500 }"#;

    for (axis, signal, expected) in [
        (TIME, r#"{ type = "constant", value = 0.1 }"#, 0xafc7_6a07),
        (TIME, r#"{ type = "ramp", from = -3, to = 7 }"#, 0x2c4a_d233),
        (TIME, r#"{ type = "sine", frequency = 1000 }"#, 0x0255_fa3a),
        (TIME, r#"{ type = "sine", frequency = 997.3, amplitude = 2, phase = -30 }"#, 0xe290_277e),
        (TIME, r#"{ type = "square", frequency = 700, duty = 0.3 }"#, 0x5563_19a1),
        (TIME, r#"{ type = "chirp", from = 10, to = 9000 }"#, 0x2c51_a856),
        (TIME, r#"{ type = "impulse", index = 777 }"#, 0x9f3b_dc38),
        (TIME, r#"{ type = "noise", seed = 7 }"#, 0x60c6_f1ae),
        (TIME, r#"{ type = "clock", period = 7 }"#, 0x9a49_9fef),
        (TIME, r#"{ type = "counter", period = 3, bits = 5, first_bit = 1 }"#, 0xe3d8_04c9),
        (FREQUENCY, r#"{ type = "gaussian", center = 50, width = 9, drift = 4 }"#, 0xde04_7e6f),
        (FREQUENCY, r#"{ type = "modal", frequencies = [30, 95], damping = 0.02, residues = [2, 3] }"#, 0x3b0c_20be),
        (
            FREQUENCY,
            r#"[{ type = "modal", frequencies = 30, damping = 0.1, residues = 1 }, { type = "noise" }]"#,
            0x5e14_029e,
        ),
    ] {
        let toml = recipe("sdf", &format!("{axis}\nscans = 2\nsignal = {signal}"));
        assert_eq!(checksum(Recipe::parse(toml.as_bytes()).unwrap()), expected, "{signal}");
    }
}

#[test]
fn a_long_signal_keeps_its_bytes_with_any_number_of_threads() {
    let signal = r#"signal = [{ type = "sine", frequency = 1e3 }, { type = "noise", rms = 0.1 }]"#;
    for (format, expected) in [("xmx", 0x9d82_b868), ("siglent-bin", 0x0172_7b06)] {
        let toml = recipe(format, &format!("axis = {{ rate = 50000, points = 540000 }}\n{signal}"));
        for threads in [1, 3] {
            let recipe = Recipe::parse(toml.as_bytes()).unwrap().threads(threads.try_into().unwrap());
            assert_eq!(checksum(recipe), expected, "{format} on {threads} threads");
        }
    }
}
