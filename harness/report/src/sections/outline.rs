//! Sections that are being put together, with each dataset's share of them.

use super::scope::Scope;
use crate::content::{Block, Fold, Section};

/// With more datasets than this, a page folds each dataset's share of a section away, apart from the first.
pub const MAX_UNFOLDED_DATASETS: usize = 3;

pub struct Draft {
    title: &'static str,
    before: Vec<Block>,
    /// Each scope's name, and its blocks.
    shares: Vec<(String, Vec<Block>)>,
    after: Vec<Block>,
}

impl Draft {
    pub fn whole(title: &'static str, blocks: Vec<Block>) -> Self {
        Self { title, before: blocks, shares: Vec::new(), after: Vec::new() }
    }

    pub fn by_scope(title: &'static str, scopes: &[Scope<'_>], blocks: fn(&Scope<'_>) -> Vec<Block>) -> Self {
        let shares = scopes.iter().map(|scope| (scope.name(), blocks(scope))).filter(|(_, blocks)| !blocks.is_empty());
        Self { shares: shares.collect(), ..Self::whole(title, Vec::new()) }
    }

    pub fn is_empty(&self) -> bool {
        self.before.is_empty() && self.shares.is_empty()
    }

    /// An empty section stays empty.
    pub fn introduced_by(mut self, text: &str) -> Self {
        if !self.is_empty() {
            self.before.insert(0, Block::Text(text.to_owned()));
        }
        self
    }

    pub fn followed_by(mut self, texts: impl IntoIterator<Item = String>) -> Self {
        self.after.extend(texts.into_iter().map(Block::Text));
        self
    }

    pub fn put_first(&mut self, blocks: impl IntoIterator<Item = Block>) {
        self.before.splice(0..0, blocks);
    }

    /// Adds the section to `sections`, and returns the places where it can be folded.
    pub fn finish(self, sections: &mut Vec<Section>) -> Vec<Fold> {
        let (mut blocks, mut folds) = (self.before, Vec::new());
        for (title, share) in self.shares {
            let range = blocks.len()..blocks.len() + share.len();
            folds.push(Fold { section: sections.len(), blocks: range, title, is_open: folds.is_empty() });
            blocks.extend(share);
        }
        blocks.extend(self.after);
        sections.push(Section { title: self.title.to_owned(), blocks });
        folds
    }
}
