//! A draft of a paper's methods paragraph. Every statement in it follows from the stored run.

use qrsbench_experiment::MarkUnit;
use qrsbench_experiment::stored::{
    ChoiceMethod, Citation, DescribedDataset, DescribedDetector, DetectorKind, Met, ReferenceKind,
};
use qrsbench_records::catalogue::{PHYSIONET_2026_CITATION, PHYSIONET_CITATION};
use qrsbench_score::{Matching, WaveLead};

use super::levels;
use super::summary::{leads, scores_learning_time};
use crate::bibliography::{Bibliography, Phrase};
use crate::results::{CLEAN, Overview, Results};
use crate::text::{counted, distinct, grouped, listed};

/// How the list of each kind of detector begins.
const KINDS: [(DetectorKind, &str); 5] = [
    (DetectorKind::Published, "Of published algorithms, we ran qrsbench's implementations of"),
    (DetectorKind::Changed, "With other settings than the published ones, we ran"),
    (DetectorKind::Tuned, "With added rules and tuned settings, and so not as published, we ran"),
    (DetectorKind::Original, "Of unpublished designs, we ran"),
    (DetectorKind::Unstated, "The comparison included"),
];

const DEPARTURES: &str = "Such an implementation may fill in or change steps of its source, and the documentation of \
    qrsbench lists these. ";

pub struct Methods {
    pub paragraph: Vec<Phrase>,
    pub bibliography: Bibliography,
}

impl Methods {
    pub fn of(results: &Results<'_>) -> Self {
        let mut methods = Self { paragraph: Vec::new(), bibliography: Bibliography::default() };
        let detectors = counted(results.study.detectors.len() - results.run.chosen.len(), "detector");
        let version = &results.description.full_version();
        methods.write(format!("We evaluated {detectors} with qrsbench {version}"));
        methods.paragraph.push(methods.bibliography.cite_qrsbench(version));
        methods.write(". ");
        methods.data(results);
        methods.detectors(results);
        methods.peers(results);
        for sentence in [wiring(results), exposure(results)].concat() {
            methods.write(sentence + " ");
        }
        methods.noise(results);
        methods.write([scoring(results), left_out(results), statistics(results), gaps(results)].concat().join(" "));
        methods
    }

    pub fn plain(&self) -> String {
        self.bibliography.plain(&self.paragraph)
    }

    fn write(&mut self, words: impl Into<String>) {
        self.paragraph.push(Phrase::Words(words.into()));
    }

    fn cite(&mut self, citation: Option<&Citation>) {
        if let Some(citation) = citation {
            self.paragraph.push(self.bibliography.cite(citation));
        }
    }

    /// Names hold commas, so semicolons stand between the items.
    fn list<T>(&mut self, start: &str, items: &[T], write_item: impl Fn(&mut Self, &T)) {
        for (index, item) in items.iter().enumerate() {
            self.write(match index {
                0 => format!("{start} "),
                _ if index + 1 == items.len() => "; and ".to_owned(),
                _ => "; ".to_owned(),
            });
            write_item(self, item);
        }
        if !items.is_empty() {
            self.write(". ");
        }
    }

    fn data(&mut self, results: &Results<'_>) {
        let study = results.study;
        let datasets: Vec<&DescribedDataset> =
            study.datasets.iter().filter(|dataset| !dataset.records.is_empty()).collect();
        self.list("We used", &datasets, |methods, dataset| {
            let records = dataset.records.len();
            let name = dataset.title.as_ref().map_or(dataset.label.clone(), |title| format!("“{title}”"));
            methods.write(match dataset.records_in_database {
                Some(whole) if records == whole => format!("all {whole} records of {name}"),
                Some(whole) => format!("{records} of the {whole} records of {name}"),
                None if dataset.synthetic => {
                    format!("{} of the dataset “{name}”", counted(records, "generated record"))
                }
                None => format!("{} of {name}", counted(records, "record")),
            });
            methods.cite(dataset.citation.as_ref());
            if dataset.title.is_some() {
                methods.write(format!(", here called {}", dataset.label));
            }
            methods.write(leads(dataset, study));
            if let Some(seconds) = dataset.duration_s {
                methods.write(format!(", first {seconds} s"));
            }
            if dataset.fills_gaps {
                methods.write(", with gaps filled by straight lines");
            }
        });
        let hosted = datasets.iter().filter(|dataset| dataset.citation.is_some() && !dataset.is_from_elsewhere);
        let mut hosted: Vec<String> = hosted.map(|dataset| dataset.label.clone()).collect();
        let are_all = hosted.len() == datasets.len();
        if study.conditions.iter().any(|condition| condition.citation.is_some()) {
            hosted.push("the noise".to_owned());
        }
        if !hosted.is_empty() {
            let which = if are_all { String::new() } else { format!(" of {}", listed(&hosted)) };
            self.write(format!("The recordings{which} come from PhysioNet"));
            self.cite(Some(&Citation::new(PHYSIONET_CITATION)));
            self.cite(Some(&Citation::new(PHYSIONET_2026_CITATION)));
            self.write(". ");
        }
        let references = datasets.iter().map(|dataset| (reference(dataset, &study.panel), dataset.label.clone()));
        let references = grouped(references);
        for (reference, labels) in &references {
            let place = if references.len() > 1 { format!("For {}, the", listed(labels)) } else { "The".to_owned() };
            self.write(format!("{place} {reference}. "));
        }
    }

    fn detectors(&mut self, results: &Results<'_>) {
        for (kind, start) in KINDS {
            let ran = (0..results.study.detectors.len()).filter(|&detector| !results.run.is_chosen_row(detector));
            let of_kind = ran.filter(|&detector| results.study.detectors[detector].kind == kind);
            // The points of a grid are named once.
            let variants = grouped(of_kind.map(|detector| {
                let info = &results.study.detectors[detector];
                let name = if info.grid.is_empty() { results.label(detector) } else { info.short_label.clone() };
                ((name, &info.citation), detector)
            }));
            self.list(start, &variants, |methods, ((name, citation), settings)| {
                methods.write(format!("“{name}”"));
                methods.cite(citation.as_ref());
                if settings.len() > 1 {
                    methods.write(format!(" with {} settings", settings.len()));
                }
            });
            let has_caveat = |detector: &DescribedDetector| detector.kind == kind && !detector.caveat.is_empty();
            if kind == DetectorKind::Published && results.study.detectors.iter().any(has_caveat) {
                self.write(DEPARTURES);
            }
        }
    }

    fn noise(&mut self, results: &Results<'_>) {
        let study = results.study;
        let mut sources = Vec::new();
        for sweep in results.sweeps() {
            let noisy = (0..study.datasets.len()).filter(|&dataset| !results.at(dataset, 0, sweep[0]).is_empty());
            let noisy: Vec<String> = noisy.map(|dataset| study.datasets[dataset].label.clone()).collect();
            if noisy.is_empty() {
                continue;
            }
            let info = &study.conditions[sweep[0]];
            let values: Vec<String> =
                sweep.iter().filter_map(|&level| Some(study.conditions[level].level?.to_string())).collect();
            let noise =
                if info.wording.is_empty() { format!("noise ({})", info.description) } else { info.wording.clone() };
            let method = levels::wording(info).method;
            self.write(
                method
                    .replace("{levels}", &listed(&values))
                    .replace("{data}", &listed(&noisy))
                    .replace("{noise}", &noise),
            );
            self.write(match results.repeats(sweep[0]) {
                1 => ". ".to_owned(),
                repeats => format!(", in {repeats} random draws. "),
            });
            sources.push(&info.citation);
        }
        if let Some(citation) = sources.iter().copied().flatten().next() {
            self.write("The recorded noise was that of the MIT-BIH Noise Stress Test Database");
            self.cite(Some(citation));
            self.write(". ");
        }
        if !sources.is_empty() {
            self.write(format!("All detectors received the same signals (seed {}). ", study.seed));
        }
    }

    fn peers(&mut self, results: &Results<'_>) {
        let peers = results.study.detectors.iter().filter(|detector| detector.kind == DetectorKind::Peer);
        let packages = grouped(peers.map(|peer| (&peer.package, peer)));
        self.list("From Python packages, we ran", &packages, |methods, (package, peers)| {
            let installed = peers.iter().copied().find_map(DescribedDetector::installed_package);
            let package = installed.unwrap_or_else(|| (*package).clone());
            methods.write(format!("{} of {package}", counted(peers.len(), "detector")));
            methods.cite(peers[0].citation.as_ref());
        });
    }
}

fn reference(dataset: &DescribedDataset, panel: &[String]) -> String {
    match dataset.reference {
        ReferenceKind::Expert => "reference was the marks of the database's annotators".to_owned(),
        ReferenceKind::Supplied => "reference was the marks that came with the records".to_owned(),
        ReferenceKind::Synthetic => {
            "signals were synthetic, and the reference was the generator's exact marks".to_owned()
        }
        ReferenceKind::Automatic => {
            format!("reference was automatic: the majority of {} over all leads of the clean record", listed(panel))
        }
        ReferenceKind::OwnClean => "reference was automatic: each detector's own marks on the clean signal".to_owned(),
        ReferenceKind::None => {
            "records had no beat marks, so the detectors were only compared with each other".to_owned()
        }
    }
}

/// What was done to each detector's signal and to its marks.
fn wiring(results: &Results<'_>) -> Vec<String> {
    let mut sentences = Vec::new();
    for DescribedDetector { wiring, short_label, software, .. } in &results.study.detectors {
        let unit = match wiring.unit {
            MarkUnit::Samples => wiring.index_base.map(|base| format!("samples that count from {base}")),
            MarkUnit::Mask => Some("a mask with a value for each sample".to_owned()),
            unit => Some(format!("times in {}", unit.name())),
        };
        let interpreter = |name: &str| Some(format!("it ran in {name} {}", software.get(&name.to_lowercase())?));
        let steps = [
            interpreter("MATLAB").or_else(|| interpreter("Octave")),
            wiring.fs.map(|fs| format!("it worked at {fs} Hz")),
            wiring.gain.map(|gain| format!("its signal was scaled to {gain} counts for each mV")),
            wiring.integers.then(|| "the samples were rounded to whole numbers".to_owned()),
            unit.map(|unit| format!("its marks were read as {unit}")),
            (wiring.delay_ms != 0.0)
                .then(|| format!("a delay of {} ms was subtracted from its marks", wiring.delay_ms)),
        ];
        let steps: Vec<String> = steps.into_iter().flatten().collect();
        let sentence = format!("“{short_label}” was connected as follows: {}.", listed(&steps));
        if !steps.is_empty() && !sentences.contains(&sentence) {
            sentences.push(sentence);
        }
    }
    sentences
}

/// Who has seen the test data or the noise before.
fn exposure(results: &Results<'_>) -> Vec<String> {
    let study = results.study;
    let noises: Vec<usize> = results.sweeps().iter().map(|levels| levels[0]).collect();
    let mut sentences = Vec::new();
    let [trained, tuned]: [fn(Met) -> bool; 2] = [|met| met.trained, |met| met.tuned];
    for (verb, was) in [("trained", trained), ("tuned", tuned)] {
        let met = |detector: usize| {
            let has_met_patients = |&dataset: &usize| was(results.has_met_patients(detector, dataset));
            let labels =
                (0..study.datasets.len()).filter(has_met_patients).map(|index| study.datasets[index].label.clone());
            let labels: Vec<String> = labels.collect();
            let mut met = if labels.is_empty() { Vec::new() } else { vec![format!("patients of {}", listed(&labels))] };
            let known_noises = noises.iter().filter(|&&condition| was(results.has_met_noise(detector, condition)));
            let known_noises: Vec<String> = known_noises.map(|&index| study.conditions[index].noise.clone()).collect();
            if !known_noises.is_empty() {
                met.push(format!("{} noise", listed(&known_noises)));
            }
            (met.join(", and on "), format!("“{}”", study.detectors[detector].short_label))
        };
        for (data, names) in grouped((0..study.detectors.len()).map(met).filter(|(data, _)| !data.is_empty())) {
            let names: Vec<String> = distinct(names.iter()).into_iter().cloned().collect();
            sentences.push(format!("{} had been {verb} on {data}.", listed(&names)));
        }
    }
    if !sentences.is_empty() {
        sentences.push("Their scores on those data are therefore optimistic.".to_owned());
    }
    for row in &results.run.chosen {
        let source = match row.method {
            ChoiceMethod::Folds(folds) => format!("by cross-validation over {folds} folds of patients"),
            ChoiceMethod::Dataset(dataset) => format!("on {}", study.datasets[dataset].label),
            _ => "on other patients".to_owned(),
        };
        sentences
            .push(format!("For “{}”, the setting with the best F1 was chosen {source}.", results.label(row.detector)));
    }
    sentences
}

fn scoring(results: &Results<'_>) -> Vec<String> {
    let protocols = &results.study.protocols;
    let mut sentences = Vec::new();
    for protocol in protocols {
        let name = if protocols.len() > 1 { format!(" of the protocol {}", protocol.name) } else { String::new() };
        sentences.push(format!("The scoring rules{name} were: {}.", protocol.describe()));
    }
    if protocols.iter().any(|protocol| protocol.matching == Matching::OneToOne) {
        sentences.push("One-to-one matching followed WFDB's program bxb, which implements ANSI/AAMI EC57.".to_owned());
    }
    if protocols.iter().any(|protocol| protocol.matching == Matching::OneToOne && scores_learning_time(protocol)) {
        sentences.push("That standard leaves out the first five minutes of each record, and we did not.".to_owned());
    }
    for (dataset, speed) in results.heart_speeds() {
        sentences.push(format!(
            "For {dataset}, the sampling rate that the detectors were told and the matching window were divided by {speed}."
        ));
    }
    sentences.push(
        "From the numbers of true detections (TP), false detections (FP) and missed beats (FN) of all records of a dataset, we \
         computed the sensitivity Se = TP/(TP + FN), the positive predictivity +P = TP/(TP + FP), and F1 = 2TP/(2TP + FP + FN)."
            .to_owned(),
    );
    if results
        .groups
        .keys()
        .any(|key| key.condition == CLEAN && !results.scored_points(key.dataset, key.detector).is_empty())
    {
        let is_by_lead = protocols.iter().all(|protocol| protocol.wave_lead == WaveLead::Each);
        let leads = if is_by_lead { " each lead was scored by itself, and" } else { "" };
        sentences
            .push(format!("For wave marks,{leads} we report the mean and the standard deviation of the timing error."));
    }
    sentences
}

/// How much of each dataset the first protocol did not score.
pub fn left_out(results: &Results<'_>) -> Vec<String> {
    let mut sentences = Vec::new();
    for (index, dataset) in results.study.datasets.iter().enumerate() {
        let Some(&(_, group)) = results.ranked(index, 0).first().filter(|(_, group)| group.left_out_s > 0.0) else {
            continue;
        };
        let cause = if dataset.has_mask { "lies in its mask" } else { "is ventricular flutter or fibrillation" };
        let share = 100.0 * group.left_out_s / group.duration_s;
        let share = if share < 0.1 { "less than 0.1".to_owned() } else { format!("{share:.1}") };
        sentences.push(format!("In {}, {share} % of the time {cause}, and was not scored.", dataset.label));
    }
    sentences
}

fn statistics(results: &Results<'_>) -> Vec<String> {
    let mut sentences = Vec::new();
    if results.groups.values().any(|group| group.intervals.f1.is_some()) {
        sentences.push(
            "The 95 % intervals came from a jackknife over the patients, on the logarithm of the odds of an error, with Student's t."
                .to_owned(),
        );
        if results.study.detectors.len() > 1 {
            sentences.push(
                "Paired differences in F1 were tested over patients by Hartigan's subsample method, with Bonferroni's \
                 correction within each table."
                    .to_owned(),
            );
        }
    }
    if Overview::of(results).is_some_and(|overview| overview.rows.len() > 1) {
        sentences.push(
            "The detectors were ranked by F1 on each dataset, and the ranks were averaged over the datasets."
                .to_owned(),
        );
    }
    sentences
}

/// What is missing from the results.
fn gaps(results: &Results<'_>) -> Vec<String> {
    let mut sentences = Vec::new();
    if results.failed > 0 {
        sentences.push(format!(
            "In {}, a detector failed on a signal. Those beats were counted as missed.",
            counted(results.failed, "case")
        ));
    }
    let stored = results.study.detectors.iter().filter(|detector| detector.is_stored).count();
    if stored > 0 {
        sentences.push(format!(
            "For {}, we used the counts that come with qrsbench, from an earlier run on the same samples.",
            counted(stored, "detector")
        ));
    }
    if !results.not_run.is_empty() {
        sentences.push(
            "Some detectors were not run on some records. Each pair of detectors was compared only on the records that both ran on."
                .to_owned(),
        );
    }
    if let Some(shard) = results.description.shard {
        sentences.push(format!("These results are only part {} of {} of the experiment.", shard.index, shard.count));
    }
    sentences
}
