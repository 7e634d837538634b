//! The traits that a detector implements.

use crate::{Assessment, Beat, Origin, ParamError, Parameters, Signal, Trace, TrainingData, Waves, suggestion};

/// Why a detector could not run on a signal.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[error("{0}")]
pub struct DetectError(pub String);

/// Finds heartbeats.
pub trait Detector: Send + Sync {
    /// The beats in `signal`, in time order, with filter delay removed.
    fn detect(&self, signal: Signal<'_>, trace: &mut Trace) -> Result<Vec<Beat>, DetectError>;

    /// Whether [`Detector::detect_leads`] makes use of more than one lead.
    fn combines_leads(&self) -> bool {
        false
    }

    /// The beats in simultaneous leads of one rate and length.
    fn detect_leads(&self, leads: &[Signal<'_>], trace: &mut Trace) -> Result<Vec<Beat>, DetectError> {
        leads.first().map_or(Ok(Vec::new()), |&lead| self.detect(lead, trace))
    }

    /// The beats of [`Detector::detect_leads`] with how far they can be trusted, if the detector can tell.
    fn assessment(&self, _leads: &[Signal<'_>], _trace: &mut Trace) -> Option<Result<Assessment, DetectError>> {
        None
    }

    /// Itself, if it also marks waves.
    fn as_delineator(&self) -> Option<&dyn Delineator> {
        None
    }

    /// The data that its weights were learned from, if it has any.
    fn trained_on(&self) -> Vec<TrainingData> {
        Vec::new()
    }

    /// Whatever else than its code and parameters decides its output, such as the content of a weights file.
    /// Stored detections are reused only while this stays the same.
    fn external_state(&self) -> Vec<u8> {
        Vec::new()
    }
}

/// Marks the waves of each beat.
pub trait Delineator: Detector {
    /// One [`Waves`] for each beat that [`Detector::detect`] finds, with R at that beat.
    fn delineate(&self, signal: Signal<'_>, trace: &mut Trace) -> Result<Vec<Waves>, DetectError>;

    /// One global set of marks for each beat of [`Detector::detect_leads`], if it can mark several leads together.
    fn delineate_leads(&self, _leads: &[Signal<'_>], _trace: &mut Trace) -> Option<Result<Vec<Waves>, DetectError>> {
        None
    }
}

/// A named set of parameters.
#[derive(Debug, Clone)]
pub struct Preset<P> {
    /// What follows `preset=` in a SPEC.
    pub name: &'static str,
    /// One line on what it is.
    pub summary: &'static str,
    /// The value of every parameter.
    pub params: P,
}

/// A detector that can be built by name from `key=value` settings.
pub trait Algorithm: Detector + Sized + 'static {
    /// Its parameters, whose default is the preset `default`.
    type Params: Parameters;

    /// Its name on the command line and in configs.
    const NAME: &'static str;
    /// One line on how it works.
    const SUMMARY: &'static str;

    /// Builds the detector, if `params` pass their checks.
    fn new(params: Self::Params) -> Result<Self, ParamError>;

    /// The presets other than `default`.
    fn presets() -> Vec<Preset<Self::Params>> {
        Vec::new()
    }

    /// Where the preset of this name comes from; `default` is a name too. Without it, reports show the SPEC.
    fn origin(_preset: &str) -> Option<Origin> {
        None
    }

    /// The parameters that `params` leave without effect, after the setting that does so. Setting one gives a
    /// warning, so that a sweep over it cannot pass for a finding.
    fn idle(_params: &Self::Params) -> Vec<(&'static str, &'static [&'static str])> {
        Vec::new()
    }

    /// Builds the detector from settings. `preset` is applied first, wherever it stands.
    fn from_settings<S: AsRef<str>>(settings: &[(S, S)]) -> Result<Self, ParamError> {
        Self::new(params_from::<Self, S>(settings)?)
    }

    /// A sentence for each of `settings` that has no effect.
    #[doc(hidden)]
    fn idle_settings(settings: &[(String, String)]) -> Vec<String> {
        let Ok(params) = params_from::<Self, String>(settings) else { return Vec::new() };
        let idle = Self::idle(&params);
        let warning = |(key, _): &(String, String)| {
            let (cause, _) = idle.iter().find(|(_, keys)| keys.contains(&key.as_str()))?;
            Some(format!("`{key}` has no effect with {cause}; change that too, or leave it out."))
        };
        settings.iter().filter_map(warning).collect()
    }
}

fn params_from<A: Algorithm, S: AsRef<str>>(settings: &[(S, S)]) -> Result<A::Params, ParamError> {
    let mut params = match settings.iter().find(|(key, _)| key.as_ref() == "preset") {
        Some((_, name)) => preset_named::<A>(name.as_ref())?,
        None => A::Params::default(),
    };
    for (key, value) in settings.iter().filter(|(key, _)| key.as_ref() != "preset") {
        params.set(key.as_ref(), value.as_ref())?;
    }
    Ok(params)
}

fn preset_named<A: Algorithm>(name: &str) -> Result<A::Params, ParamError> {
    if name == "default" {
        return Ok(A::Params::default());
    }
    let presets = A::presets();
    match presets.iter().find(|preset| preset.name == name) {
        Some(preset) => Ok(preset.params.clone()),
        None => {
            let names = presets.iter().map(|preset| preset.name).chain(["default"]);
            Err(ParamError::new("preset", format!("is `{name}`; {}", suggestion(name, names))))
        }
    }
}

/// Builds the answer of [`Algorithm::idle`] from a table. Each rule has a condition, that condition in words, and the
/// parameters that have no effect while it holds.
///
/// ```
/// let search_back = false;
/// let idle = qrsbench_api::idle_where(&[(!search_back, "search_back=false", &["overdue"])]);
/// assert_eq!(idle, [("search_back=false", &["overdue"][..])]);
/// ```
pub fn idle_where(
    rules: &[(bool, &'static str, &'static [&'static str])],
) -> Vec<(&'static str, &'static [&'static str])> {
    rules.iter().filter(|(holds, ..)| *holds).map(|&(_, cause, idle)| (cause, idle)).collect()
}
