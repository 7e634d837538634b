//! The page of `qrsbench inspect`: one record, one detector, every stage.

use std::ops::Range;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use minijinja::context;
use qrsbench_api::{Hertz, Intervals, Point, Trace, Waves};
use qrsbench_experiment::contender::Detections;
use qrsbench_records::{Lead, Marks};
use qrsbench_score::Mistakes;
use serde_json::{Value, json};

use crate::formats::render_page;
use crate::spectrum;

const SCRIPT: &str = concat!(
    "\"use strict\";\n",
    include_str!("plot.js"),
    include_str!("save.js"),
    include_str!("views.js"),
    include_str!("main.js")
);

/// What the page shows.
pub struct Inspection<'a> {
    /// The name of the record.
    pub record: &'a str,
    /// The name of the detector.
    pub detector: &'a str,
    /// The lead that is drawn.
    pub lead: &'a Lead,
    /// The samples of the lead that the page holds. The trace starts where they do.
    pub span: Range<usize>,
    /// The detector's stages.
    pub trace: &'a Trace,
    /// A row a beat.
    pub found: &'a [Waves],
    /// The reference marks and the mistakes against them, if there are any marks.
    pub reference: Option<(&'a Marks, &'a Mistakes)>,
}

impl Inspection<'_> {
    /// One HTML file that needs nothing else.
    pub fn page(&self) -> Result<String> {
        self.page_with_doubts(&Detections::default())
    }

    /// The page, with the unreadable stretches and the confidence that `found` holds.
    pub fn page_with_doubts(&self, found: &Detections) -> Result<String> {
        let mut data = self.data();
        data["unreadable"] = self.unreadable(found);
        data["confidence"] = self.confidence(found);
        let title = format!("{} on {}", self.detector, self.record);
        // Inside a script element, only `<` can end the data early.
        let data = data.to_string().replace('<', "\\u003c");
        render_page(include_str!("viewer.html"), &title, context! { data, script => SCRIPT })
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
        let Lead { info, samples } = self.lead;
        let (fs, ecg) = (info.fs, &samples[self.span.clone()]);
        let start = fs.seconds(self.span.start);
        let within =
            |samples: &[usize]| samples.iter().copied().filter(|sample| self.span.contains(sample)).collect::<Vec<_>>();
        let stage = |name: &str, values: &[f32], fs: Hertz, thresholds: Value| {
            let bytes: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
            json!({ "name": name, "fs": fs.0, "start": fs.seconds(fs.sample_at(start)), "values": BASE64_STANDARD.encode(bytes), "thresholds": thresholds })
        };
        let mut stages = vec![stage(&info.name, ecg, fs, json!([]))];
        let mut spectra = vec![json!({ "name": "input", "curve": spectrum::density(ecg, fs) })];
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
        let beats = self.found.iter().zip(Intervals::of(self.found, fs));
        let beats = beats.filter(|(waves, _)| waves.beat().is_some_and(|beat| self.span.contains(&beat.sample))).map(
            |(waves, intervals)| {
                let (points, intervals) = (
                    Point::ALL.map(|point| waves[point]),
                    intervals.values().map(|ms| ms.map(|ms| (ms.0 * 10.0).round() / 10.0)),
                );
                json!({ "points": points, "shape": waves.t_shape.map(|shape| shape.name()), "intervals": intervals })
            },
        );
        let reference = self.reference.map(|(marks, mistakes)| {
            let beats = marks.beats().filter(|beat| self.span.contains(&beat.sample)).map(|beat| json!([beat.sample, beat.symbol]));
            json!({ "beats": beats.collect::<Value>(), "false": within(&mistakes.false_beats), "missed": within(&mistakes.missed_beats) })
        });
        json!({
            "name": crate::text::slug(&format!("{} {}", self.record.rsplit(['/', '\\']).next().unwrap_or_default(), self.detector)),
            "unit": info.unit,
            "fs": fs.0,
            "start": start,
            "end": fs.seconds(self.span.end),
            "stages": stages,
            "spectra": spectra,
            "filters": filters.collect::<Value>(),
            "pointNames": Point::ALL.map(Point::name),
            "intervalNames": Intervals::NAMES,
            "beats": beats.collect::<Value>(),
            "reference": reference,
        })
    }
}
