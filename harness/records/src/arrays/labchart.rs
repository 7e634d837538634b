//! LabChart's export for MATLAB: one vector `data` holds every block of every channel, one after another.

use qrsbench_api::Hertz;

use super::variables::{Array, Variables};
use crate::table::{Column, Firmness, Heading, StatedRate, Table};
use crate::units::PLAUSIBLE_RATES;

/// Every channel, with its blocks joined. Those at the rate of the ECG, or of the first channel, come first.
pub fn table(variables: &Variables) -> Option<Table> {
    let data = variables.array("data")?.series.first()?;
    let [starts, ends, rates] = ["datastart", "dataend", "samplerate"].map(|name| variables.array(name));
    let titles: Vec<&String> =
        variables.texts.iter().filter(|(name, _)| name == "titles").map(|(_, title)| title).collect();

    let (mut channels, mut notes) = (Vec::new(), Vec::new());
    let mut unused = data.len();
    for (channel, title) in titles.iter().enumerate() {
        let of_blocks = |matrix: Option<&Array>| row(matrix?, channel, titles.len());
        let rates = of_blocks(rates)?;
        let plausible = rates.iter().find(|rate| PLAUSIBLE_RATES.contains(rate));
        let Some(&fs) = plausible.or(rates.iter().find(|&&rate| rate > 0.0)) else { continue };
        let mut column = Column { heading: Heading::named(title, ""), ..Column::default() };
        for (block, ((start, end), rate)) in (1..).zip(of_blocks(starts)?.into_iter().zip(of_blocks(ends)?).zip(rates))
        {
            // Places count from 1, and a channel that was off during a block has -1.
            if start >= 1.0 && end >= start && rate == fs {
                let len = (end - start + 1.0) as usize;
                unused = unused.checked_sub(len)?;
                column.values.extend(data.iter_from(start as usize - 1).take(len));
            } else {
                notes.push(format!("block {block} is left out of `{title}`, which was off or had another rate"));
            }
        }
        channels.push((column, Hertz(fs)));
    }

    let fast_enough = || channels.iter().filter(|(_, fs)| PLAUSIBLE_RATES.contains(&fs.0));
    let &(_, fs) =
        fast_enough().find(|(column, _)| column.heading.says_ecg()).or(fast_enough().next()).or(channels.first())?;
    let (columns, other_leads): (Vec<_>, Vec<_>) = channels.into_iter().partition(|&(_, rate)| rate == fs);
    let table = Table::of_columns(columns.into_iter().map(|(column, _)| column).collect());
    let which = if other_leads.is_empty() { "" } else { ", for the first lead; others have their own" };
    let rate = StatedRate { fs, source: format!("LabChart's `samplerate`{which}"), firmness: Firmness::Gapless };
    Some(Table { rate: Some(rate), other_leads, notes, ..table })
}

/// One channel's row of a matrix that has a column for each block.
fn row(matrix: &Array, channel: usize, channels: usize) -> Option<Vec<f64>> {
    if matrix.len() == channels {
        matrix.series.iter().map(|block| block.get(channel)).collect()
    } else {
        Some(matrix.series.get(channel)?.iter().collect())
    }
}
