//! The report's sections. Each is a function from results to blocks, and is left out if it has none.

mod about;
mod agreement;
mod beats;
mod choices;
mod detectors;
mod differences;
mod errors;
mod extremes;
mod grids;
mod leaderboard;
mod levels;
mod methods;
mod noise;
mod not_run;
mod notes;
mod outline;
mod overview;
mod published;
mod records;
mod scope;
mod strips;
mod styles;
mod summary;
mod waves;

pub use self::methods::Methods;
use self::outline::{Draft, MAX_UNFOLDED_DATASETS};
use self::scope::Scope;
use self::styles::Styles;
use crate::content::{Block, Document, Fold};
use crate::formats::unknown_names;
use crate::results::Results;

/// Whether a report holds samples of the recordings.
#[derive(PartialEq)]
pub enum Strips {
    Shown,
    LeftOut,
}

/// A document, and what its other forms need beside it.
pub struct Report {
    pub document: Document,
    pub folds: Vec<Fold>,
    pub methods: Methods,
    /// How many sections a page shows at once. A reader opens the others.
    pub open_sections: usize,
    /// What the terminal prints under the tables.
    pub cautions: Vec<String>,
}

pub fn report(results: &Results<'_>, strips: Strips) -> Report {
    let styles = Styles::of(results);
    let scopes = Scope::all(results, &styles);
    let methods = Methods::of(results);

    let mut drafts = main_results(results, &styles, &scopes);
    drafts.retain(|draft| !draft.is_empty());
    // What a reader needs in order to trust the first results stands right around them.
    if drafts.is_empty() {
        drafts.push(Draft::whole(leaderboard::TITLE, Vec::new()));
    }
    drafts[0].put_first(notes::warnings(results).into_iter().map(Block::Warning));
    let texts = |texts: Vec<String>| texts.into_iter().map(Block::Text).collect();
    drafts.insert(1, Draft::whole("Notes", texts(results.study.notes.clone())));
    drafts.insert(2, Draft::whole("How to read the results", texts(notes::explanations(results))));
    let open_sections = drafts[..3].iter().filter(|draft| !draft.is_empty()).count();
    drafts.extend(details(results, &styles, &scopes, strips));
    drafts.push(Draft::whole(about::PAPER_TITLE, about::for_a_paper(&methods)));
    drafts.push(Draft::whole("About this run", about::blocks(results)));

    let (mut sections, mut folds) = (Vec::new(), Vec::new());
    for draft in drafts.into_iter().filter(|draft| !draft.is_empty()) {
        folds.extend(draft.finish(&mut sections));
    }
    let mut document = Document { title: results.study.name.clone(), summary: summary::sentences(results), sections };
    document.settle_ids();
    if results.study.datasets.len() <= MAX_UNFOLDED_DATASETS {
        folds.clear();
    }

    let mut cautions = notes::cautions(results);
    let unknown = unknown_names(&document.tables(), &results.study.latex_columns);
    if let Some(section) = document.sections.iter_mut().find(|section| section.title == about::PAPER_TITLE) {
        section.blocks.extend(unknown.iter().cloned().map(Block::Warning));
    }
    cautions.extend(unknown.into_iter().chain(notes::long_stretches(results)));
    Report { document, folds, methods, open_sections, cautions }
}

/// The first of these that has anything to show opens the report, as it is what the run is about.
fn main_results(results: &Results<'_>, styles: &Styles, scopes: &[Scope<'_>]) -> Vec<Draft> {
    let overview = Draft::whole("Overview", overview::blocks(results, styles));
    // The terminal has no room for a leaderboard of each of many datasets, and the overview stands for them.
    let is_brief = !overview.is_empty() && results.study.datasets.len() > MAX_UNFOLDED_DATASETS;
    let tables = if is_brief { leaderboard::blocks_for_the_report_only } else { leaderboard::blocks };
    let mut drafts = vec![
        Draft::whole("Printed and ours", published::blocks(results)).introduced_by(published::INTRODUCTION),
        overview,
        Draft::by_scope("Noise", scopes, noise::blocks).followed_by(noise::explanations(results)),
        Draft::by_scope("Agreement", scopes, agreement::blocks).introduced_by(agreement::INTRODUCTION),
        Draft::by_scope(leaderboard::TITLE, scopes, tables).followed_by(leaderboard::remark(scopes)),
    ];
    if waves::have_human_reference(results) {
        let place = drafts.len() - usize::from(waves::are_marked_by_all(results));
        drafts.insert(place, waves_section(scopes));
    }
    drafts
}

fn waves_section(scopes: &[Scope<'_>]) -> Draft {
    Draft::by_scope("Waves", scopes, waves::blocks).introduced_by(waves::INTRODUCTION)
}

fn details(results: &Results<'_>, styles: &Styles, scopes: &[Scope<'_>], strips: Strips) -> Vec<Draft> {
    let section = |title, blocks| Draft::by_scope(title, scopes, blocks);
    let with_signals =
        |title, blocks| Draft::by_scope(title, if strips == Strips::Shown { scopes } else { &[] }, blocks);
    vec![
        section("Published and tuned", detectors::published_beside_tuned),
        section("Chosen settings", choices::blocks).introduced_by(choices::INTRODUCTION),
        section("By record", records::blocks),
        section("Kinds of error", errors::kinds).introduced_by(errors::KINDS_INTRODUCTION),
        section("By rhythm", errors::rhythms).introduced_by(errors::RHYTHMS_INTRODUCTION),
        section("Classes and rhythms with noise", errors::in_noise),
        section("Which gaps are real", differences::blocks).introduced_by(differences::INTRODUCTION),
        section(extremes::TITLE, extremes::blocks).introduced_by(extremes::INTRODUCTION),
        waves_section(if waves::have_human_reference(results) { &[] } else { scopes }),
        section("Waves with noise", noise::wave_blocks),
        section("QT", waves::qt_blocks),
        section("Parameters", grids::blocks),
        section("Beat classes and timing", beats::blocks).introduced_by(beats::INTRODUCTION),
        section("Speed", beats::speed_blocks).introduced_by(beats::SPEED_INTRODUCTION),
        with_signals("Records drawn", strips::drawings),
        Draft::whole("Filters", strips::filters(results, styles)),
        with_signals("Where the detectors make mistakes", strips::worst).introduced_by(strips::INTRODUCTION),
        Draft::whole("Failed jobs", about::failures(results)),
        Draft::whole(not_run::TITLE, not_run::blocks(results)),
        Draft::whole("The detectors", detectors::blocks(results, styles)),
    ]
}
