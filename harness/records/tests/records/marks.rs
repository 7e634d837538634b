//! Tables of marks, as programs and spreadsheets in several countries save them.

use qrsbench_api::Hertz;
use qrsbench_records::Marks;

use crate::{folder, packed};

const FS: f64 = 250.0;

/// The beats' samples and the warnings, or the message of the refusal.
fn read_as(name: &str, bytes: &[u8]) -> Result<(Vec<usize>, Vec<String>), String> {
    let (_folder, path) = folder(&[(name, bytes)]);
    let read = Marks::read_with_warnings(&path, Hertz(FS), Hertz(FS), None);
    read.map(|(marks, warnings)| (marks.detections(), warnings)).map_err(|error| error.problem)
}

fn read(text: &str) -> Result<(Vec<usize>, Vec<String>), String> {
    read_as("m.csv", text.as_bytes())
}

fn beats_from(first: usize) -> Vec<usize> {
    (0..40).map(|beat| first + 211 * beat + beat * beat % 23).collect()
}

fn table(heading: &str, beats: &[usize], row: impl Fn(usize, usize) -> String) -> String {
    beats.iter().enumerate().fold(heading.to_owned(), |text, (index, &beat)| text + &row(index, beat) + "\n")
}

#[track_caller]
fn assert_reads(text: &str, beats: &[usize]) {
    assert_eq!(read(text), Ok((beats.to_vec(), Vec::new())), "{text}");
}

#[test]
fn marks_come_in_samples_or_seconds() {
    for text in [
        "125\n250\n",
        "0.5\n1.0\n",
        "sample,time_s\n125,0.5\n250,1\n",
        "time_ms;symbol\n500;N\n700;+\n1000;V\n",
        ",0\n0,125\n1,250\n",
        "Zeit [s]\n1,0\n0,5\n",
        "sample,symbol\n125,N\n250,N\n",
        "sample\tcomment\n125\n250\n",
    ] {
        assert_eq!(read(text).unwrap().0, [125, 250], "{text}");
    }
    assert!(read("sample,lead\n5,0\n6,1\n").unwrap_err().contains("several leads"));
    assert!(read(&table("sample,is_peak\n", &[0; 500], |row, _| format!("{row},0"))).is_err());
    assert!(read("sample,time_s\n").unwrap().0.is_empty());
    assert!(read("time\n1\n3\n").unwrap_err().contains("`time_s` or `time_ms`"));
}

/// How a spreadsheet writes CSV in one country.
struct Locale {
    separator: &'static str,
    decimal: &'static str,
    thousands: &'static str,
    error: &'static str,
}

const LOCALES: [Locale; 7] = [
    Locale { separator: ",", decimal: ".", thousands: ",", error: "#DIV/0!" },
    Locale { separator: "\t", decimal: ".", thousands: ",", error: "Err:502" },
    Locale { separator: ";", decimal: ",", thousands: ".", error: "#WERT!" },
    Locale { separator: ",", decimal: ",", thousands: ".", error: "#¡VALOR!" },
    Locale { separator: ";", decimal: ",", thousands: "\u{202f}", error: "#NOM?" },
    Locale { separator: ";", decimal: ",", thousands: " ", error: "#Н/Д" },
    Locale { separator: ";", decimal: ".", thousands: "’", error: "#NV" },
];

impl Locale {
    fn whole(&self, number: usize) -> String {
        match number {
            0..1000 => number.to_string(),
            _ => format!("{}{}{:03}", self.whole(number / 1000), self.thousands, number % 1000),
        }
    }

    fn seconds(&self, sample: usize) -> String {
        format!("{}{}{:03}", self.whole(4 * sample / 1000), self.decimal, 4 * sample % 1000)
    }

    fn row(&self, cells: &[impl AsRef<str>]) -> String {
        let quoted = |cell: &str| if cell.contains(self.separator) { format!("\"{cell}\"") } else { cell.to_owned() };
        cells.iter().map(|cell| quoted(cell.as_ref())).collect::<Vec<_>>().join(self.separator)
    }
}

#[test]
fn every_locale_gives_the_same_beats() {
    for locale in &LOCALES {
        for beats in [184, 1029, 996_000].map(beats_from) {
            let check = |heading: &[&str], row: &dyn Fn(usize) -> Vec<String>| {
                assert_reads(&table(&(locale.row(heading) + "\n"), &beats, |_, beat| locale.row(&row(beat))), &beats);
            };
            check(&["sample"], &|beat| vec![locale.whole(beat)]);
            check(&["time_s"], &|beat| vec![locale.seconds(beat)]);
            check(&["time_ms", "symbol"], &|beat| vec![locale.whole(4 * beat), "N".into()]);
            check(&["sample", "time_s"], &|beat| vec![locale.whole(beat), locale.seconds(beat)]);
            check(&["sample", "symbol", "comment"], &|beat| {
                vec![locale.whole(beat), "N".into(), "HR 72, RR 812".into()]
            });
            check(&["qrs_on", "r"], &|beat| vec![locale.whole(beat - 9), locale.whole(beat)]);
        }
        let beats = beats_from(184);
        let mut cells: Vec<String> = beats.iter().map(|&beat| locale.whole(beat)).collect();
        assert_reads(&table("", &beats, |row, _| locale.row(&cells[row..=row])), &beats);
        assert_reads(&locale.row(&cells), &beats);
        cells.insert(0, "sample".to_owned());
        assert_reads(&locale.row(&cells), &beats);
    }
}

#[test]
fn three_decimals_stay_decimals_where_they_make_sense() {
    let beats = beats_from(300);
    assert_reads(&table("", &beats, |_, beat| format!("{:.3}", beat as f64 / FS)), &beats);
    assert_reads("sample\n184.000\n399.250\n608.000\n", &[184, 399, 608]);
    let with_commas = table("", &beats, |_, beat| LOCALES[2].seconds(beat));
    assert!(read(&with_commas).unwrap_err().contains("`1,200` could be a decimal mark or separate thousands"));
}

#[test]
fn a_row_without_a_position_is_named_in_a_warning() {
    let beats = beats_from(184);
    for locale in &LOCALES {
        for (spoilt, symbol) in [(0, &[][..]), (9, &["N"]), (9, &[]), (39, &["N"])] {
            let row = |row, beat: usize| {
                let position = if row == spoilt { locale.error.to_owned() } else { beat.to_string() };
                locale.row(&[&[position.as_str()], symbol].concat())
            };
            let (read, warnings) = read(&table("sample\n", &beats, row)).unwrap();
            let cause = format!("line {}: `{}` is no position", spoilt + 2, locale.error);
            assert!(read.len() == 39 && warnings[0].starts_with(&cause), "{warnings:?}");
        }
    }
    assert!(read("sample,symbol\n100,N\n,N\n500,N\n").unwrap().1[0].starts_with("line 3: an empty cell"));
    assert!(read("sample\nabout 100\n300\n500\n").unwrap().1[0].starts_with("`about 100` is read as a heading"));
    let rows = r#"<row r="1"><c r="A1"><v>100</v></c></row><row r="2"><c r="A2" t="e"><v>#DIV/0!</v></c></row>"#;
    let workbook = packed::xlsx(format!("<worksheet><sheetData>{rows}</sheetData></worksheet>").as_bytes());
    assert!(read_as("m.xlsx", &workbook).unwrap().1[0].starts_with("line 2: `#DIV/0!`"));
}

#[test]
fn the_column_that_moves_as_beats_do_holds_the_positions() {
    let beats = beats_from(184);
    let wavering = |row: usize| 600 + row * row * 37 % 390;
    for text in [
        table("R_Peak_Quality,R_Peak_Idx\n", &beats, |row, beat| format!("0.{},{beat}", wavering(row))),
        table("peak_height,rr_ms,where\n", &beats, |row, beat| format!("{0},{0},{beat}", wavering(row))),
        table("beat,time_s\n", &beats, |row, beat| format!("{},{}", 501 + row, beat as f64 / FS)),
        table("", &beats, |_, beat| format!("0:00:00.00 {beat} N 0 0 0")),
        table("", &beats, |row, beat| format!("{} {beat}", row + 1)),
        table("", &beats, |_, beat| format!("{beat},1")),
        table("", &beats, |_, beat| format!("{beat},")),
        table("sample,comment\n", &beats, |_, beat| format!("{beat},\"noisy, 3\"")),
    ] {
        assert_reads(&text, &beats);
    }
    assert_reads(
        "0:00:00.00 184 N 0 0 0\n0:00:00.00 399 N 0 0 0\n",
        &beats[..1].iter().copied().chain([399]).collect::<Vec<_>>(),
    );
}

#[test]
fn marks_may_stand_in_one_row() {
    for text in [
        "184,399,608",
        "184 399 608\n",
        "Rest,,\n,,\nsample,,\n184,399,608\n,,\n",
        "184, 399, 608,",
        "time_ms\n736;1596;2432",
        ",0,1,2\n0,184,399,608",
        "0,736 1,596 2,432",
    ] {
        assert_reads(text, &[184, 399, 608]);
    }
    assert_reads("sample,time_s,rr_s\n184,0.736,0.8\n", &[184]);
}

#[test]
fn intervals_are_refused_and_marks_out_of_order_or_far_apart_are_doubted() {
    let beats = beats_from(184);
    let intervals: Vec<usize> = beats.windows(2).map(|pair| 4 * (pair[1] - pair[0])).collect();
    for text in [
        table("", &intervals, |_, ms| ms.to_string()),
        table("RR (s)\n", &intervals, |_, ms| format!("0.{ms}")),
        table("", &[1000; 20], |_, ms| ms.to_string()),
        "620 1100 480 910 750".to_owned(),
    ] {
        assert!(read(&text).unwrap_err().contains("seem to be intervals"), "{text}");
    }
    for order in [|row: usize| row * 17 % 40, |row| 39 - row, |row| (row + 7) % 40] {
        let (read, warnings) = read(&table("sample\n", &beats, |row, _| beats[order(row)].to_string())).unwrap();
        assert!(read == beats && warnings.len() == 1 && warnings[0].contains("not in time order"), "{warnings:?}");
    }
    let in_microseconds = read(&table("", &beats, |_, beat| (4000 * beat).to_string())).unwrap();
    assert!(in_microseconds.1[0].contains("check their unit"));
}
