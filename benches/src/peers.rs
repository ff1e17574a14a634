//! The same work for Maude and for merc.

use merc_reduction::{Equivalence, reduce_lts};
use std::fs::File;
use std::io::BufWriter;

/// A Maude program that builds both sides of a family's equation and compares their normal forms.
pub fn maude(family: &str, n: usize) -> String {
    format!(
        "{}red {family}({n}) .\nquit\n",
        include_str!("../table3.maude")
    )
}

/// Minimises an `.aut` file into another with merc's signature refinement.
pub fn merc(theory: &str, input: &str, output: &str) -> Result<(), String> {
    let equivalence = if theory == "strong" {
        Equivalence::StrongBisim
    } else {
        Equivalence::BranchingBisim
    };
    let lts = merc_lts::read_mcrl2_aut(File::open(input).map_err(|error| error.to_string())?)
        .map_err(|error| error.to_string())?;
    let reduced = reduce_lts(lts, equivalence, true, &merc_utilities::Timing::new());
    let mut file = BufWriter::new(File::create(output).map_err(|error| error.to_string())?);
    merc_lts::write_mcrl2_aut(&mut file, &reduced).map_err(|error| error.to_string())
}
