//! The picture of beat matching. The scorer itself decides which marks are drawn as found, false and missed.

use qrsbench::api::Hertz;
use qrsbench::records::Marks;
use qrsbench::score::{Counts, Protocol, Reference};

use super::check_or_update;

/// Times are in ms, which at 1000 Hz are samples too.
const BEATS: [usize; 5] = [400, 1200, 2000, 2800, 3600];
const DETECTIONS: [usize; 6] = [400, 1310, 3030, 3480, 3620, 3880];
const CAPTIONS: [[&str; 2]; 5] = [
    ["On the beat", ""],
    ["Late, but inside", "the window"],
    ["No detection", ""],
    ["Outside the window:", "two errors"],
    ["Only the nearest", "one is paired"],
];
const MS_PER_PIXEL: usize = 5;
const LEFT: usize = 100;
/// One beat and the baseline after it, as an SVG path of 160 pixels. Its R peak is 80 pixels from its start.
const BEAT_PATH: &str = "h36 q10 -16 20 0 h14 l4 8 l6 -78 l6 88 l4 -18 h22 q20 -44 38 0 h10";

const ECG_Y: usize = 125;
const REFERENCE_Y: usize = 180;
const DETECTION_Y: usize = 230;

/// These colours can be told apart with any kind of colour blindness. Each mark has a label too.
const FOUND: &str = "#0072b2";
const WRONG: &str = "#c24a00";
const INK: &str = "#222";

fn x(time_ms: usize) -> usize {
    LEFT + time_ms / MS_PER_PIXEL
}

fn text(x: usize, y: usize, colour: &str, words: &str) -> String {
    format!("<text x='{x}' y='{y}' fill='{colour}'>{words}</text>\n")
}

fn windows_and_ecg(window_ms: usize) -> String {
    let mut svg = String::new();
    for (beat, caption) in BEATS.into_iter().zip(CAPTIONS) {
        let (left, width) = (x(beat - window_ms), 2 * window_ms / MS_PER_PIXEL);
        svg += &format!("<rect x='{left}' y='42' width='{width}' height='204' fill='#e4edf5'/>\n");
        svg += &text(x(beat), 32, INK, &format!("±{window_ms} ms"));
        for (line, y) in caption.into_iter().zip([296, 316]).filter(|(line, _)| !line.is_empty()) {
            svg += &text(x(beat), y, INK, line);
        }
    }
    let path = format!("M{LEFT} {ECG_Y} {}", [BEAT_PATH; BEATS.len()].join(" "));
    svg += &format!("<path d='{path}' fill='none' stroke='{INK}' stroke-width='2' stroke-linejoin='round'/>\n");
    for (name, y) in [
        ("Window", 27),
        ("Synthetic", ECG_Y - 19),
        ("ECG", ECG_Y),
        ("Reference", REFERENCE_Y),
        ("Detector", DETECTION_Y),
    ] {
        svg += &format!("<text x='12' y='{}' fill='{INK}' text-anchor='start'>{name}</text>\n", y + 5);
    }
    svg
}

fn picture() -> String {
    let protocol = Protocol::default();
    let reference = Reference::complete(Marks::of_beats(BEATS), Hertz(1000.0));
    let (score, mistakes) = reference.score_beats(&DETECTIONS, &protocol);
    assert_eq!(score.counts, Counts { tp: 3, fp: 3, fn_: 2 }, "the captions and docs/scoring.md describe these counts");

    let mut svg =
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 920 370' font-family='sans-serif' font-size='15' \
                   text-anchor='middle'>\n"
            .to_owned();
    // A background of its own keeps the picture legible on a dark page.
    svg += "<rect width='920' height='370' rx='8' fill='#fff'/>\n";
    svg += &windows_and_ecg(protocol.window_ms as usize);

    let found_beats = BEATS.into_iter().filter(|beat| !mistakes.missed_beats.contains(beat));
    let true_detections = DETECTIONS.into_iter().filter(|detection| !mistakes.false_beats.contains(detection));
    for (beat, detection) in found_beats.zip(true_detections) {
        let path = format!("M{} {REFERENCE_Y} L{} {DETECTION_Y}", x(beat), x(detection));
        svg += &format!("<path d='{path}' stroke='{FOUND}' stroke-width='2'/>\n");
    }
    for beat in BEATS {
        let is_missed = mistakes.missed_beats.contains(&beat);
        let colour = if is_missed { WRONG } else { FOUND };
        svg += &format!("<circle cx='{}' cy='{REFERENCE_Y}' r='7' fill='{colour}'/>\n", x(beat));
        if is_missed {
            svg += &text(x(beat), REFERENCE_Y + 26, colour, "FN");
        }
    }
    for detection in DETECTIONS {
        let (colour, label) = if mistakes.false_beats.contains(&detection) { (WRONG, "FP") } else { (FOUND, "TP") };
        svg += &format!("<path d='M{} {} l8 15 h-16 z' fill='{colour}'/>\n", x(detection), DETECTION_Y - 7);
        svg += &text(x(detection), DETECTION_Y + 34, colour, label);
    }

    let Counts { tp, fp, fn_ } = score.counts;
    let (se, ppv) = (score.counts.se().unwrap(), score.counts.ppv().unwrap());
    let total = format!(
        "{tp} found (TP), {fn_} missed (FN), {fp} false (FP). Se = {tp} of {} = {se:.0} %, and +P = {tp} of {} = {ppv:.0} %.",
        BEATS.len(),
        DETECTIONS.len()
    );
    svg + "<g font-weight='bold'>" + &text(x(BEATS[2]), 352, INK, &total) + "</g>\n</svg>\n"
}

#[test]
fn the_picture_of_matching_shows_what_the_scorer_does() {
    check_or_update("docs/figures/matching.svg", &picture());
}
