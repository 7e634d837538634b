//! `--species`.

use qrsbench_experiment::Species;

use super::values::value;

#[derive(clap::Args)]
pub struct SpeciesArgs {
    /// human, dog, rabbit, rat, mouse, or a number: how many times faster than a human's the heart is [default: human]
    #[arg(long, value_name = "NAME", value_parser = value::<Species>)]
    pub species: Option<Species>,
}

impl SpeciesArgs {
    pub fn get(&self) -> Species {
        self.species.unwrap_or_default()
    }
}
