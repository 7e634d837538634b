//! The page of `qrsbench inspect`: one signal, the marks of some detectors, and every stage of the first.

use std::ops::Range;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use minijinja::context;
use qrsbench_api::{Hertz, Intervals, Point, Trace};
use qrsbench_experiment::contender::Detections;
use qrsbench_records::{Lead, Marks};
use qrsbench_score::Mistakes;
use serde_json::{Value, json};

use crate::formats::render_page;
#[expect(deprecated)]
pub use crate::released::Inspection;
use crate::spectrum;
use crate::text::{counted, listed};

const MAX_IN_TITLE: usize = 3;
const SCRIPT: &str = concat!(
    "\"use strict\";\n",
    include_str!("plot.js"),
    include_str!("save.js"),
    include_str!("views.js"),
    include_str!("main.js")
);

/// What the page shows.
#[doc(hidden)]
pub struct Page<'a> {
    pub record: &'a str,
    /// The lead at whose rate the marks count.
    pub lead: &'a Lead,
    /// The same as the detectors got it.
    pub given: &'a Lead,
    /// The samples of `lead` that the page holds. The trace starts where they do.
    pub span: Range<usize>,
    /// The stages of the first detector.
    pub trace: &'a Trace,
    pub reference: Option<&'a Marks>,
    /// Two detections that are further apart than this disagree.
    pub window_ms: f64,
    /// There is at least one.
    pub detectors: &'a [Shown],
}

/// One detector on the page.
#[doc(hidden)]
pub struct Shown {
    pub name: String,
    pub found: Detections,
    pub mistakes: Mistakes,
}

impl Page<'_> {
    /// One HTML file that needs nothing else.
    pub fn html(&self) -> Result<String> {
        let names: Vec<String> = self.detectors.iter().map(|detector| detector.name.clone()).collect();
        let names = if names.len() > MAX_IN_TITLE { counted(names.len(), "detector") } else { listed(&names) };
        // Inside a script element, only `<` can end the data early.
        let data = self.data().to_string().replace('<', "\\u003c");
        render_page(
            include_str!("viewer.html"),
            &format!("{names} on {}", self.record),
            context! { data, script => SCRIPT },
        )
    }

    /// Each stretch as its start and its end in seconds, cut to the page.
    fn unreadable(&self, found: &Detections) -> Value {
        let fs = self.lead.info.fs;
        let on_page = |stretch: &Range<usize>| stretch.start.max(self.span.start)..stretch.end.min(self.span.end);
        let stretches = found.unreadable.iter().flatten().map(on_page).filter(|stretch| !stretch.is_empty());
        stretches.map(|stretch| json!([fs.seconds(stretch.start), fs.seconds(stretch.end)])).collect()
    }

    /// Each beat's sample with its confidence.
    fn confidence(&self, found: &Detections) -> Value {
        let beats = found.beats.iter().zip(found.confidence.iter().flatten());
        let on_page = beats.filter(|(sample, _)| self.span.contains(sample));
        on_page.map(|(sample, &confidence)| json!([sample, (f64::from(confidence) * 1e3).round() / 1e3])).collect()
    }

    fn data(&self) -> Value {
        let (fs, first) = (self.lead.info.fs, &self.detectors[0]);
        let start = fs.seconds(self.span.start);
        let Lead { info, samples } = self.given;
        let [from, to] =
            [self.span.start, self.span.end].map(|sample| info.fs.sample_at(fs.seconds(sample)).min(samples.len()));
        let (ecg, rows) = (&samples[from..to], first.found.rows());
        let within =
            |samples: &[usize]| samples.iter().copied().filter(|sample| self.span.contains(sample)).collect::<Vec<_>>();
        let stage = |name: &str, values: &[f32], fs: Hertz, thresholds: Value| {
            let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
            json!({ "name": name, "fs": fs.0, "start": fs.seconds(fs.sample_at(start)), "values": BASE64_STANDARD.encode(bytes), "thresholds": thresholds })
        };
        let mut stages = vec![stage(&info.name, ecg, info.fs, json!([]))];
        let mut spectra = vec![json!({ "name": "input", "curve": spectrum::density(ecg, info.fs) })];
        for traced in &self.trace.stages {
            let thresholds =
                traced.thresholds.iter().map(|threshold| json!({ "name": threshold.name, "steps": threshold.steps }));
            stages.push(stage(&traced.name, &traced.values, traced.fs, thresholds.collect()));
            if traced.is_filtered_ecg {
                spectra.push(json!({ "name": traced.name, "curve": spectrum::density(&traced.values, traced.fs) }));
            }
        }
        let filters = self
            .trace
            .filters
            .iter()
            .map(|filter| json!({ "name": filter.name, "curves": spectrum::response(&filter.into()) }));
        let beats = rows.iter().zip(Intervals::of(&rows, fs));
        let beats = beats.filter(|(waves, _)| waves.beat().is_some_and(|beat| self.span.contains(&beat.sample))).map(
            |(waves, intervals)| {
                let points = Point::ALL.map(|point| waves[point]);
                let durations = Intervals::DURATIONS.map(|(_, from, to)| waves.duration(from, to, fs));
                let times = intervals.values().into_iter().chain(durations);
                let intervals: Vec<_> = times.map(|ms| ms.map(|ms| (ms.0 * 10.0).round() / 10.0)).collect();
                json!({ "points": points, "shape": waves.t_shape.map(|shape| shape.name()), "intervals": intervals })
            },
        );
        let reference = self.reference.map(|marks| {
            let beats = marks.beats().filter(|beat| self.span.contains(&beat.sample)).map(|beat| json!([beat.sample, beat.symbol]));
            json!({ "beats": beats.collect::<Value>(), "false": within(&first.mistakes.false_beats), "missed": within(&first.mistakes.missed_beats) })
        });
        let detector = |Shown { name, found, mistakes }: &Shown| json!({ "name": name, "beats": within(&found.beats), "false": within(&mistakes.false_beats), "missed": within(&mistakes.missed_beats) });
        json!({
            "name": crate::text::slug(&format!("{} {}", self.record.rsplit(['/', '\\']).next().unwrap_or_default(), first.name)),
            "unit": info.unit,
            "fs": fs.0,
            "start": start,
            "end": fs.seconds(self.span.end),
            "stages": stages,
            "spectra": spectra,
            "filters": filters.collect::<Value>(),
            "pointNames": Point::ALL.map(Point::name),
            "intervalNames": ([&Intervals::NAMES[..], &Intervals::DURATIONS.map(|(name, ..)| name)].concat()),
            "beats": beats.collect::<Value>(),
            "reference": reference,
            "detectors": self.detectors.iter().map(detector).collect::<Value>(),
            "windowS": self.window_ms / 1000.0,
            "unreadable": self.unreadable(&first.found),
            "confidence": self.confidence(&first.found),
        })
    }
}
