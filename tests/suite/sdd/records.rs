use labfmt::ByteOrder::{Big, Little};
use labfmt::sdd::{self, Coordinates, Mode};
use labfmt::{ByteOrder, File, Format, Value};

use crate::support::{Layout, assert_fields, assert_refused};

fn ordered<const N: usize>(order: ByteOrder, mut big_endian: [u8; N]) -> [u8; N] {
    if order == Little {
        big_endian.reverse();
    }
    big_endian
}

fn longs(order: ByteOrder, numbers: &[i32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| ordered(order, number.to_be_bytes())).collect()
}

fn shorts(order: ByteOrder, numbers: &[i16]) -> Vec<u8> {
    numbers.iter().flat_map(|number| ordered(order, number.to_be_bytes())).collect()
}

#[test]
#[rustfmt::skip]
fn the_new_bootstrap_and_index_are_at_their_documented_offsets() {
    for order in [Big, Little] {
        let mut bytes = Layout::default();
        bytes.put(0, longs(order, &[2, 0, 512, 128, 0, 0, 1, 1])).put(696, shorts(order, &[531])).put(1023, [0]);
        let file = bytes.marked(Format::Sdd, order, &[
            &[("index[1].record_phase", 698), ("index[1].coordinates", 700)],
            &[("bootstrap.entries_used", 16), ("bootstrap.counter", 20), ("index[1].first_record", 640), ("index[1].last_record", 644)],
            &[("index[1].horizontal", 648), ("index[1].vertical", 652), ("index[1].scan", 672), ("index[1].resolution", 676),
              ("index[1].lst", 688), ("index[1].date", 692)],
            &[("index[1].rest_frequency", 680)],
        ], &[("index[1].source", 656, 16)]);
        assert_eq!(file.variant(), format!("new-{order}"));
        assert_fields(&file, &[
            ("bootstrap.index_records", 0, 4, "2"), ("bootstrap.data_records", 4, 4, "0"), ("bootstrap.record_size", 8, 4, "512"),
            ("bootstrap.entry_size", 12, 4, "128"), ("bootstrap.kind", 24, 4, "1"), ("bootstrap.version", 28, 4, "1"),
            ("index[1].mode.kind", 696, 2, "line"), ("index[1].mode.code", 696, 2, "map"), ("index[1].padding", 702, 66, "<66 bytes>"),
        ]);
    }
}

#[test]
#[rustfmt::skip]
fn the_old_bootstrap_and_index_are_at_their_documented_offsets() {
    for order in [Big, Little] {
        let mut bytes = Layout::default();
        bytes.put(0, shorts(order, &[2, 0, 512, 64, 0, 0, 1])).put(568, shorts(order, &[257])).put(1023, [0]);
        let file = bytes.marked(Format::Sdd, order, &[
            &[("bootstrap.entries_used", 8), ("bootstrap.counter", 10), ("index[0].first_record", 512), ("index[0].last_record", 514),
              ("index[0].magic", 516), ("index[0].coordinates", 518), ("index[0].record_phase", 570)],
            &[],
            &[("index[0].horizontal", 520), ("index[0].vertical", 524), ("index[0].scan", 544), ("index[0].resolution", 548),
              ("index[0].lst", 560), ("index[0].date", 564)],
            &[("index[0].rest_frequency", 552)],
        ], &[("index[0].source", 528, 16)]);
        assert_eq!(file.variant(), format!("old-{order}"));
        assert_fields(&file, &[
            ("bootstrap.index_records", 0, 2, "2"), ("bootstrap.data_records", 2, 2, "0"), ("bootstrap.record_size", 4, 2, "512"),
            ("bootstrap.entry_size", 6, 2, "64"), ("bootstrap.kind", 12, 2, "1"),
            ("index[0].mode.kind", 568, 2, "cont"), ("index[0].mode.code", 568, 2, "ps"), ("index[0].padding", 572, 4, "hex:00000000"),
        ]);
    }
}

#[test]
fn the_mode_is_256_times_the_kind_plus_the_code() {
    let entries: Vec<u8> =
        (0..=u16::MAX).flat_map(|word| [&[1; 56][..], &word.to_le_bytes(), &[0; 6]].concat()).collect();
    let mut bytes = Layout::default();
    bytes.put(0, longs(Little, &[8193, 0, 512, 64, 0, 0, 0, 1])).put(512, entries);
    let modes = sdd::File::parse(bytes.0).unwrap().index.entries().map(|(_, entry)| entry.mode).collect::<Vec<_>>();
    assert!(modes.iter().map(|mode| u16::from(mode.kind.0) << 8 | u16::from(mode.code.0)).eq(0..=u16::MAX));
}

#[test]
fn codes_have_their_documented_numbers() {
    let modes = "PS APS FS BSP TPON TPOF ATP PSM APM FSM TPMO TPMF DRF PCAL BCAL BLNK SEQ FIVE MAP FOC NSFC TTIP STIP \
        DON CAL FSPS BSPS ZERO TLPW FQSW NOCL PLCL ONOF BMSW PSSW DRFT OTF SON SOF QK5 QK5A PSS1 VLBI PZC CPZM PSPZ CPZ1 \
        CPZ2 CCPZ CCPM TPPZ OPT";
    assert!(modes.split(' ').map(|name| name.parse::<Mode>().unwrap().0).eq(1..=52));
    let systems = "GALACTIC 1950RADC EPOCRADC MEANRADC APPRADC APPHADC 1950ECL EPOCECL MEANECL APPECL AZEL USERDEF \
        2000RADC INDRADC";
    assert!((0..=15).filter_map(|code| Coordinates(code).keyword()).eq(systems.split(' ')));
}

// Each word in order. `NAME:n` is text of n words.
#[rustfmt::skip]
const CLASSES: [&str; 13] = [
    "HEADLEN DATALEN SCAN OBSID:1 OBSERVER:2 TELESCOP:1 PROJID:1 OBJECT:2 OBSMODE:1 FRONTEND:1 BACKEND:1 PRECIS:1 SAVENUM NORECORD RECORDID",
    "XPOINT YPOINT UXPNT UYPNT PTCON PTCON+1 PTCON+2 PTCON+3 ORIENT FOCUSR FOCUSV FOCUSH PT_MODEL:1",
    "UTDATE UT LST NORCHAN NOSWVAR NOPHASE CYCLLEN SAMPRAT CL11TYPE:1 PHASEID",
    "EPOCH XSOURCE YSOURCE XREF YREF EPOCRA EPOCDEC GALLONG GALLAT AZ EL INDX INDY DESORG DESORG+1 DESORG+2 COORDCD:1",
    "TAMB PRESSURE HUMIDITY REFRAC DEWPT MMH2O",
    "SCANANG XZERO YZERO DELTAXR DELTAYR NOPTS NOXPTS NOYPTS XCELL0 YCELL0 FRAME:1",
    "BFWHM OFFSCAN BADCHV RVSYS VELOCITY VELDEF:1 TYPECAL:1",
    "APPEFF BEAMEFF ANTGAIN ETAL ETAFSS",
    "",
    "OPENPAR:1 OPENPAR+1:1 OPENPAR+2:1 OPENPAR+3:1 OPENPAR+4:1 OPENPAR+5:1 OPENPAR+6:1 OPENPAR+7:1 OPENPAR+8:1 OPENPAR+9:1",
    "",
    "OBSFREQ RESTFREQ FREQRES BW TRX TCAL STSYS RTSYS TSOURCE TRMS REFPT X0 DELTAX INTTIME NOINT SPN TAUH2O TH2O TAUO2 TO2 POLARIZ:1 EFFINT RX_INFO:2",
    "NOSTAC FSCAN LSCAN LAMP LWID ILI RMS",
];
const TUCSON: &str = "SYNFREQ LOFACT HARMONIC LOIF FIRSTIF RAZOFF RELOFF BMTHROW BMORENT BASEOFF OBSTOL SIDEBAND WL \
    GAINS PBEAM PBEAM+1 MBEAM MBEAM+1 SROFF SROFF+1 SROFF+2 SROFF+3 FOFFSIG FOFFREF1 FOFFREF2";
const GREEN_BANK: &str = "L1 L1F1 L1F2 L2 L2F1 L2F2 LA LB LC LD LEVCORR PTFUDGE PTFUDGE+1 RHO THETA CFFORM:3";
const ORIGINAL: &str = "VARVAL VARDES:1 PHASTB:1 VARVAL02 VARDES02:1 PHASTB02:1";
const PROTO12M: &str = "NOSWVARF NUMCYC NUMCYCF NOPHASEF CYCLENF SAMPTIMF VARVAL01 VARDES01:1 PHASTB01:4 VARVAL02";
const PROTOHHT: &str = "current_disk bologain sptip_start sptip_stop ramp_up tatms taus taui tatmi tchop tcold gaini \
    count count+1 count+2 linename:2 refpt_vel tip_humid tip_ref_flag refract_45 ref_correct beam_num burn_time \
    parallactic az_offset el_offset yfactor rejection nutator_temp nutate_rate";

/// A file of one scan in which each word holds its own offset, and the keywords with their offsets and values.
fn marked(order: ByteOrder, classes: &[&str], fixed: &[(&str, &str)]) -> (File, Vec<(String, usize, Value)>) {
    let mut bytes = Layout::default();
    let mut at = 1056;
    let mut preamble = vec![classes.len() as i16];
    let mut words = vec![];
    for class in classes {
        preamble.push(if class.is_empty() { 0 } else { (at as i16 - 1024) / 8 + 1 });
        for word in class.split_whitespace() {
            let (name, size) =
                word.split_once(':').map_or((word, 0), |(name, n)| (name, 8 * n.parse::<usize>().unwrap()));
            let text =
                fixed.iter().find(|(key, _)| *key == name).map_or(format!("{at:_<size$}"), |pair| pair.1.to_owned());
            match size {
                0 => bytes.put(at, ordered(order, (at as f64).to_be_bytes())),
                _ => bytes.put(at, format!("{text:size$}")),
            };
            words.push((name.to_owned(), at, if size == 0 { Value::F64(at as f64) } else { Value::Text(text) }));
            at += size.max(8);
        }
    }
    for (index, len) in [at as f64 - 1024.0, 0.0].into_iter().enumerate() {
        bytes.put(1056 + 8 * index, ordered(order, len.to_be_bytes()));
        words[index].2 = Value::F64(len);
    }
    bytes.put(0, longs(order, &[2, 4, 512, 64, 1, 0, 0, 1])).put(512, longs(order, &[3, 6]));
    bytes.put(1024, shorts(order, &preamble)).put(3071, [0]);
    let file = File::parse(bytes.0.clone()).unwrap();
    assert!(file.to_bytes().unwrap() == bytes.0);
    (file, words)
}

fn only_scan(file: &File) -> sdd::Scan {
    sdd::File::parse(file.to_bytes().unwrap()).unwrap().scan(1).unwrap()
}

#[test]
fn every_keyword_of_every_form_is_at_its_documented_word() {
    let forms = [
        (Big, "NRAO 12M", TUCSON, "PROTO12M", &PROTO12M[..PROTO12M.len() - " VARVAL02".len()]),
        (Little, "NRAO 43M", GREEN_BANK, "", ORIGINAL),
        (Big, "NRAO 93M", GREEN_BANK, "ORIG", ORIGINAL),
        (Little, "ARO-HHT", TUCSON, "PROTOHHT", PROTOHHT),
    ];
    for (order, telescope, class9, form, class11) in forms {
        let mut classes = CLASSES;
        classes[8] = class9;
        classes[10] = class11;
        let (file, words) = marked(order, &classes, &[("TELESCOP", telescope), ("CL11TYPE", form)]);
        let scan = only_scan(&file);
        for (name, offset, value) in words {
            let field = file.get(&format!("slot1.{name}")).unwrap();
            assert_eq!((field.offset, &field.value), (offset as u64, &value), "{name}");
            assert_eq!(scan.keyword(&name.to_lowercase()).unwrap(), value, "{name}");
        }
        for (published, right) in [("NOSVVAR", "NOSWVAR"), ("SAMPRTAT", "SAMPRAT"), ("T02", "TO2")] {
            assert_eq!(scan.keyword(published).unwrap(), scan.keyword(right).unwrap());
        }
    }
}

#[test]
fn short_long_absent_and_extra_classes_keep_their_words() {
    let mut classes = [&CLASSES[..], &["A B", "C"]].concat();
    classes[1] = "XPOINT YPOINT UXPNT UYPNT HALF OF";
    classes[4] = "";
    classes[7] = "APPEFF B A E F MORE";
    classes[8] = "FIRST SECOND";
    classes[10] = PROTO12M;
    let (file, words) = marked(Big, &classes, &[("CL11TYPE", "PROTO12M")]);
    let scan = only_scan(&file);
    let value = |name: &str| words.iter().find(|word| word.0 == name).unwrap().1 as f64;
    assert_eq!((scan.pointing.uypnt, scan.pointing.ptcon, scan.pointing.orient), (Some(value("UYPNT")), None, None));
    assert_eq!(
        [&scan.pointing.spare, &scan.engineering.spare, &scan.class14, &scan.class15].map(|p| p.len()),
        [16, 8, 16, 8]
    );
    assert_eq!((scan.environment.tamb, scan.mapping.scanang), (None, Some(value("SCANANG"))));
    assert_eq!((scan.as_tucson().lofact, scan.as_green_bank().l1), (Some(value("SECOND")), Some(value("FIRST"))));
    assert_refused(scan.keyword("TAMB"), "does not have the word");
    assert_refused(scan.keyword("VARVAL02"), "does not have the word");
    assert_refused(scan.keyword("OBJEKT"), "did you mean `OBJECT`");
}

#[test]
fn an_old_file_that_fits_both_orders_is_told_by_its_length() {
    for order in [Big, Little] {
        let builder = sdd::Builder::new().layout(sdd::Layout::Old).byte_order(order).sizes(64, 64).slots(2);
        let file = builder.scan(super::scan(1, 4)).build().unwrap();
        assert_eq!(sdd::File::parse(file.to_bytes().unwrap()).unwrap().byte_order, order);
    }
}

#[test]
fn near_misses_are_refused_with_the_reason() {
    assert_refused(File::parse(vec![0; 4096]), "nothing but zeros");
    assert_refused(sdd::File::parse(vec![0; 4096]), "nothing but zeros");
    assert_refused(sdd::File::parse(vec![7; 4096]), "in either byte order");
    assert_refused(sdd::File::parse(vec![7; 31]), "cut off in bootstrap");
    let start = |head: Vec<u8>| File::parse(Layout::default().put(0, head).put(4095, [0]).0.clone());
    assert_refused(start(shorts(Little, &[100, 2048, 25, 3, 7, 9])), "PDFL");
    assert_refused(start(longs(Big, &[2, 0, 512, 48, 0, 0, 0, 1])), "with entries of 48");
    assert_refused(start(longs(Big, &[2, 0, 512, 96, 0, 0, 0, 1])), "divide a record");
}
