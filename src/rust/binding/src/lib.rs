//! The binding: R objects in and out, the thread pool, and interrupts. It holds no mathematics.
//!
//! Each `rs_` function takes arguments that R has checked, and returns its result or a failure
//! as a value. Rows and columns count from one on the R side.

use extendr_api::prelude::*;

mod calendar;
mod change;
mod directions;
mod extremes;
mod failure;
mod ffi;
mod groups;
mod input;
mod law;
mod learn;
mod margins;
mod maximal;
mod model;
mod output;
mod pool;
mod profile;
mod record;
mod report;
mod resample;
mod screen;
mod seal;
mod simplex;
mod simulate;
mod tails;
mod theta;
mod tops;

extendr_module! {
    mod sparserv;
    use calendar;
    use change;
    use directions;
    use extremes;
    use report;
    use groups;
    use law;
    use learn;
    use margins;
    use maximal;
    use model;
    use profile;
    use resample;
    use screen;
    use seal;
    use simplex;
    use simulate;
    use tails;
    use theta;
    use tops;
}
