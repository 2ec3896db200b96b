//! How flags spell the values of the engine's enums. The engine itself knows nothing of clap.

use crate::Objective;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use subtraj_engine::baseline::Design;

fn one_of<T>(choices: Vec<(PossibleValue, T)>) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    let words = Vec::from_iter(choices.iter().map(|choice| choice.0.clone()));
    PossibleValuesParser::new(words).map(move |word| {
        let chosen = choices.iter().find(|choice| choice.0.matches(&word, false));
        chosen.expect("the parser accepts no other word").1
    })
}

pub fn objective() -> impl TypedValueParser<Value = Objective> {
    let means = PossibleValue::new("means").help("k-means: their sum");
    let centre = PossibleValue::new("centre").alias("center").help("k-centre: the largest of them");
    one_of(vec![(means, Objective::Means), (centre, Objective::Centre)])
}

pub fn design() -> impl TypedValueParser<Value = Design> {
    let choice = |design: Design, help| (PossibleValue::new(design.name()).help(help), design);
    one_of(vec![
        choice(Design::Matrix, "The full n×n matrix, as in MoveTK"),
        choice(
            Design::RowScan,
            "The window's rows, each found by testing all vertices, as in Map-construct",
        ),
        choice(
            Design::Rtree,
            "The window's rows, each found in an R-tree, as in Map-construct-rtree",
        ),
    ])
}
