use qrsbench_api::Hertz;
use qrsbench_records::text::{BlankRows, Decimal, FirstValue, TextOptions};

use crate::{folder, read_all, values};

const ROWS: usize = 1500;

fn sample(row: usize) -> f64 {
    ((row as f64 * 0.11).sin() * 900.0).round() / 1000.0
}

fn table(heading: &str, row: impl Fn(usize, f64, f64) -> String) -> String {
    (0..ROWS).fold(heading.to_owned(), |text, index| text + &row(index, index as f64 / 360.0, sample(index)) + "\n")
}

fn read(bytes: &[u8], options: TextOptions) -> Result<(Hertz, String, Vec<Option<f64>>), String> {
    let (_folder, path) = folder(&[("r.csv", bytes)]);
    let record = read_all(&path, &options).map_err(|error| error.to_string())?;
    Ok((record.leads[0].info.fs, record.leads[0].info.name.clone(), values(&record).remove(0)))
}

fn at_360() -> TextOptions {
    TextOptions { fs: Some(Hertz(360.0)), ..Default::default() }
}

fn clean() -> Vec<Option<f64>> {
    (0..ROWS).map(|row| Some(sample(row))).collect()
}

#[test]
fn every_layout_gives_the_same_lead_and_rate() {
    let comma = |text: String| text.replace('.', ",");
    let layouts = [
        table("time_s,MLII\n", |_, t, x| format!("{t},{x}")),
        table("index,time_ms,MLII,V1\n", |i, t, x| format!("{i},{:.0},{x},{}", 1e3 * t, -x)),
        table(",time,MLII\n", |i, t, x| format!("{i},{:.3},{x}", 1e3 * t)),
        table("sep=;\nMessung 12;;\n;;\nZeit [s];MLII [mV];\n", |_, t, x| comma(format!("{t:.3};{x};"))),
        table("\"t\",\"MLII\"\n", |_, t, x| comma(format!("\"{t:.4}\",\"{x}\""))),
        table("# made by hand, 2 columns\n# t MLII\n", |_, t, x| format!("  {t:.6e}   {x:+.3}")),
        table("Elapsed time   MLII\n", |_, t, x| comma(format!("{t:.3}   {x:.3}"))),
        table("'Elapsed time','MLII'\n'hh:mm:ss.mmm','mV'\n", |_, t, x| format!("'0:{t:06.3}',{x}")),
        table("   Elapsed time\t   MLII\n      (seconds)\t   (mV)\n", |_, t, x| format!("{t:15.3}\t{x:7.3}")),
        table("'sample interval','MLII'\n'0.00277778 sec','mV'\n", |i, _, x| format!("{i},{x}")),
        table("stamp|MLII|note\n", |_, t, x| {
            format!("{}:{:06.3}|{x}|ok", if t < 2.0 { "23:59" } else { "00:00" }, (58.0 + t) % 60.0)
        }),
        table("timestamp,MLII\n", |_, t, x| format!("{:.0},{x}\n", 1.7e12 + 1e3 * t)) + "End of export\n",
        table("Name,Somebody\nSample Rate,360 hertz\n\nMLII\n", |_, _, x| x.to_string()),
    ];
    for layout in layouts {
        assert_eq!(
            read(layout.as_bytes(), Default::default()),
            Ok((Hertz(360.0), "MLII".into(), clean())),
            "{}",
            &layout[..160]
        );
    }
}

#[test]
fn a_single_column_takes_its_rate_from_its_first_value_or_the_option() {
    let bare = table("", |_, _, x| format!("{x:.3}"));
    let expected = Ok((Hertz(360.0), "signal 0".into(), clean()));
    assert_eq!(read(bare.as_bytes(), at_360()), expected);
    assert_eq!(read(bare.replace('.', ",").as_bytes(), at_360()), expected);
    assert_eq!(read(format!("360\n{bare}").as_bytes(), Default::default()), expected);
    assert_eq!(read(table("", |i, _, x| format!("{i} {x}")).as_bytes(), at_360()), expected);
    assert_eq!(read(bare.replace('\n', ",\n").as_bytes(), at_360()), expected);
    let counts = table("", |_, _, x| format!("{},", (1000.0 * x).round()));
    assert_eq!(read(counts.as_bytes(), at_360()).unwrap().2[..2], [Some(0.0), Some(99.0)]);
    assert!(read(bare.as_bytes(), Default::default()).unwrap_err().contains("--fs"));
}

#[test]
fn every_encoding_and_line_end_reads_alike() {
    let text = table("Zeit (s);Ableitung ä (µV)\n", |_, t, x| format!("{t};{x}"));
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let (marked, latin1) = (format!("\u{feff}{}", text.replace('\n', "\r\n")), text.chars().map(|c| c as u8).collect());
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        latin1,
        text.replace('\n', "\r").into(),
    ] {
        assert_eq!(read(&bytes, Default::default()), Ok((Hertz(360.0), "Ableitung ä".into(), clean())));
    }
}

#[test]
fn empty_cells_and_missing_rows_are_gaps() {
    let gap = 700..760;
    let expected: Vec<_> = (0..ROWS).map(|row| Some(sample(row)).filter(|_| !gap.contains(&row))).collect();
    let with_gap = |filler: &'static str| {
        table(
            "t,ecg\n",
            |i, t, x| if gap.contains(&i) { filler.replace('T', &t.to_string()) } else { format!("{t:.3},{x}") },
        )
    };
    for text in ["T,", "T,NaN", "T,-", ""]
        .map(with_gap)
        .into_iter()
        .chain([table("", |i, _, x| if gap.contains(&i) { String::new() } else { x.to_string() })])
    {
        let (fs, _, samples) = read(text.as_bytes(), at_360()).unwrap();
        assert_eq!((fs, &samples), (Hertz(360.0), &expected), "{}", &text[..40]);
    }
}

#[test]
fn scattered_lost_rows_do_not_change_the_rate() {
    let is_lost = |row: usize| row % 11 == 5 || row % 47 == 6;
    let lossy = table("t,ecg\n", |i, t, x| if is_lost(i) { String::new() } else { format!("{t:.3},{x}") });
    let expected = (0..ROWS).map(|row| Some(sample(row)).filter(|_| !is_lost(row))).collect();
    assert_eq!(read(lossy.as_bytes(), Default::default()), Ok((Hertz(360.0), "ecg".into(), expected)));
}

#[test]
fn counters_and_numbered_headings_are_not_samples_and_a_given_rate_beats_a_guess() {
    let layouts = [
        table("nSeq,A1\n", |i, _, x| format!("{},{x:.3}", i % 16)),
        table("0,1\n", |_, _, x| format!("{x:.3},{x:.3}")),
        table("time,A1\n", |_, t, x| format!("{},{x}", t / 60.0)),
    ];
    for layout in layouts {
        let (fs, _, samples) = read(layout.as_bytes(), at_360()).unwrap();
        assert_eq!((fs, samples), (Hertz(360.0), clean()), "{}", &layout[..40]);
    }
}

#[test]
fn an_ambiguous_file_names_the_option_that_settles_it() {
    let pairs = table("", |i, _, _| format!("{},{}", 10 + i * i % 7, 11 + i * i % 5));
    assert!(read(pairs.as_bytes(), at_360()).unwrap_err().contains("--decimal"));
    let first = |decimal| read(pairs.as_bytes(), TextOptions { decimal: Some(decimal), ..at_360() }).unwrap().2[0];
    assert_eq!([Decimal::Point, Decimal::Comma].map(first), [Some(10.0), Some(10.11)]);

    let grouped =
        table("", |_, _, x| if x < 0.0 { format!("{:.0}", 999.0 + 900.0 * x) } else { format!("{:.3}", 1.0 + x) });
    assert!(read(grouped.as_bytes(), at_360()).unwrap_err().contains("the point in `1.000`"));
    let as_thousands = read(grouped.as_bytes(), TextOptions { decimal: Some(Decimal::Comma), ..at_360() });
    assert_eq!(as_thousands.unwrap().2[1], Some(1099.0));

    let counts = table("1000\n", |_, _, x| (1000.0 + 100.0 * x).round().to_string());
    assert!(read(counts.as_bytes(), Default::default()).unwrap_err().contains("--first-value"));
    assert_eq!(
        read(counts.as_bytes(), TextOptions { first_value: Some(FirstValue::Rate), ..Default::default() }).unwrap().0,
        Hertz(1000.0)
    );

    let spaced = table("", |i, _, x| format!("{x}{}", if i == 9 { "\n" } else { "" }));
    let len = |blank_rows| read(spaced.as_bytes(), TextOptions { blank_rows, ..at_360() }).unwrap().2.len();
    assert_eq!([None, Some(BlankRows::Gap)].map(len), [ROWS, ROWS + 1]);
}

#[test]
fn a_fault_names_its_line() {
    let faulty =
        |row: &'static str| table("t,ecg\n", move |i, t, x| if i == 50 { row.to_owned() } else { format!("{t},{x}") });
    for (row, cause) in [
        ("0.1389,lead off", "line 52: `lead off` is not a number"),
        ("0.01,0.5", "line 52: the time column `t` goes backwards"),
    ] {
        let message = read(faulty(row).as_bytes(), Default::default()).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn a_spoilt_first_row_is_not_taken_for_the_heading_nor_a_column_dropped_unsaid() {
    let spoilt = table("t,ecg\n", |i, t, x| if i == 0 { "ca. 0,0.5".to_owned() } else { format!("{t},{x}") });
    assert!(read(spoilt.as_bytes(), Default::default()).unwrap_err().contains("line 2: `ca. 0` is not a number"));
    let with_units = table("t,ecg\n", |_, t, x| format!("{t},{x:.3} mV"));
    assert!(read(with_units.as_bytes(), Default::default()).unwrap_err().contains("mV` is left out"));
    let with_error = table("", |i, _, x| if i == 9 { "#VALUE!,2".to_owned() } else { format!("{x:.3},2") });
    assert_eq!(read(with_error.as_bytes(), at_360()).unwrap().2[9..11], [None, Some(sample(10))]);
}
