//! Families of cuts that other crates add.

use parking_lot::RwLock;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::Inequality;
use crate::CoverModel;

/// The recipe of one cut of a family of your own. [`Cut::of_family`](crate::Cut::of_family) makes it
/// an item, which every built-in dual agent can then use.
pub trait CutFamily: Serialize + DeserializeOwned {
    /// Tells it from other families in checkpoints, so it must not change.
    const NAME: &'static str;

    /// The family's check: works the inequality out from the model, or says why this recipe proves
    /// none. Trust nothing in the recipe, as every bound that uses the cut rests on this. A run tests each cut
    /// against the solutions that it meets, but that proves nothing; test it with `ateam_cover::testkit` too.
    fn derive(&self, model: &CoverModel) -> Result<Inequality, String>;
}

type Derive = fn(&Value, &CoverModel) -> Result<Inequality, String>;

/// An item's check gets only the model, so the families are known to the process and not to a registry.
static FAMILIES: RwLock<Vec<(&str, Derive)>> = RwLock::new(Vec::new());

fn find(name: &str) -> Option<Derive> {
    FAMILIES.read().iter().find(|family| family.0 == name).map(|family| family.1)
}

pub(super) fn register<F: CutFamily>() {
    let derive: Derive = |recipe, model| F::deserialize(recipe).map_err(|error| error.to_string())?.derive(model);
    if find(F::NAME).is_none() {
        FAMILIES.write().push((F::NAME, derive));
    }
}

pub(super) fn derive(model: &CoverModel, family: &str, recipe: &Value) -> Result<Inequality, String> {
    let derive = find(family).ok_or_else(|| format!("this program has no family of cuts `{family}`"))?;
    let inequality = derive(recipe, model)?;
    let is_in_range = ateam_search::sparse::are_below(&inequality.columns, model.column_count());
    if !is_in_range || inequality.ceiling.is_nan() {
        return Err(format!("a cut of the family `{family}` has a column out of range, or no usable ceiling"));
    }
    Ok(inequality)
}
