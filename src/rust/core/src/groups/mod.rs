//! Groups: the sets of variables that one shock drives. They are the factors of a sparse, symmetric
//! and non-negative factorisation of the matrix of tail correlations.
//!
//! There are three jobs, and each uses only those before it: to [`measure`] that matrix, to
//! [`search`] for its factors, and to [`describe`] the groups found. Annual maxima are too few for
//! that, and are clustered into [`regions`].
//!
//! A constant's comment says what it trades off. Within that, its value was chosen on the models
//! and the real records that `vignette("groups")` lists.
//!
//! Threads take whole columns, seeds or groups, so their number changes nothing. The order of the
//! columns only breaks ties.

mod describe;
pub mod measure;
pub mod regions;
mod search;

pub use describe::{assign, lag, outliers, Group, Grouping};
pub use measure::{Exceedances, Levels, TopAndGaps};
pub(crate) use search::distinct;
pub use search::Loadings;

use self::describe::{stability, Draft};
use self::measure::folds::{self, FOLDS};
use self::measure::CorrelationRow;
use self::search::Landmarks;
use crate::{memory, sort, Exec, Result};

/// About this share of a long fit goes to the correlations.
const CORRELATIONS_SHARE: f32 = 0.5;

/// The exceedances are put in the landmarks' order meanwhile, and are lost if this fails.
pub fn find(exceedances: &mut Exceedances, exec: Exec) -> Result<Grouping> {
    let correlations =
        measure::correlations::correlations(exceedances, exec.part(CORRELATIONS_SHARE))?;
    let landmarks = Landmarks::choose(&correlations, exec)?;
    let rows = landmarks.correlations(correlations, exec)?;
    exceedances.variables = landmarks.arrange(std::mem::take(&mut exceedances.variables))?;
    let drafts =
        agreed_drafts(&landmarks, &rows, exceedances, exec.part(1.0 - CORRELATIONS_SHARE))?;
    let found = describe::describe(drafts, &landmarks, &rows, exceedances, exec)?;

    let mut variables =
        memory::collect(landmarks.columns.iter().zip(exceedances.variables.drain(..)))?;
    sort::by_key(&mut variables, |entry| *entry.0)?;
    exceedances.variables = memory::collect(variables.into_iter().map(|entry| entry.1))?;
    Ok(found)
}

/// Groups that lie apart have one factorisation. Where they are tangled, others may fit as well, so
/// the search is made again on folds of the record.
fn agreed_drafts(
    landmarks: &Landmarks,
    rows: &[CorrelationRow],
    exceedances: &Exceedances,
    exec: Exec,
) -> Result<Vec<Draft>> {
    let (own, each) = (&rows[..landmarks.size], exec.part(1.0 / (FOLDS + 1) as f32));
    let drafts = describe::drafts(&search::search(own, exceedances, each)?, landmarks, rows, exec)?;
    let (mut apart, tangled, variables) = stability::split(drafts, landmarks)?;
    if !tangled.is_empty() {
        let mut searches = exec.map(0..FOLDS, |fold| {
            let exceedances = folds::fold(exceedances, &variables, fold)?;
            let correlations = measure::correlations::correlations(&exceedances, exec.part(0.0))?;
            let model =
                search::search(&correlations, &exceedances, each)?.embedded(own, &variables)?;
            describe::drafts(&model, landmarks, rows, exec)
        })?;
        searches.insert(0, tangled);
        memory::extend(&mut apart, stability::agreed(&searches, landmarks)?.into_iter())?;
    }
    Ok(apart)
}
