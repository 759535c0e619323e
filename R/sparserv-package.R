#' sparserv: find which variables are extreme together
#'
#' Start with `vignette("sparserv")`, or with `return_level(x, 100)` for a 100-year level.
#' `vignette("projection")` begins a course on the paper.
#'
#' @section Which estimator:
#' * [sparse_rv_directions()] for which variables are extreme together, with nothing to tune. With
#'   `p` it is the paper's Algorithm 1. [auto_directions()] is the same default, always on ranks.
#' * [group_directions()] for the regions of a network, which may lie within each other, and for
#'   probabilities and new events.
#'
#' @section Tasks:
#' | To | Use |
#' |---|---|
#' | Run other published rules | [muscle_directions()], [damex_directions()], [clef_directions()] |
#' | See how the answer depends on `k` and `p` | [direction_path()], `plot(fit, type = "cut")` |
#' | Prepare data | [to_pareto()], [tail_index()], [decluster_runs()], [sparserv-data] |
#' | Use data larger than memory | [chunked_data()] |
#' | Read a result | [extremal_directions], [directions()], [extreme_angles()], [sparserv-tidiers] |
#' | Draw it | [plot.extremal_directions()] |
#' | Judge it | [sparserv-diagnostics], [confint.extremal_directions()], [direction_stability()] |
#' | Set it beside a law, or test two periods | [compare_directions()], [spectral_law] |
#' | Estimate the law of the spectral vector, and \eqn{\chi} | [fit_theta()], [tail_dependence()] |
#' | Read, check and save the model behind the next three | [joint_model()] |
#' | Find how likely a joint extreme is | [prob_joint()] |
#' | Find a 100-year level, a design event or a portfolio's risk | [return_level()] |
#' | Draw new events, a stress scenario or whole years | [simulate.extremal_directions()] |
#' | Allow for a changing climate | `trend` in [group_directions()] |
#' | Score new observations | [predict.extremal_directions()] |
#' | Try a method on a model | [simulators], [sim_logistic()], [recovery_study()] |
#' | Compute the theory | [proj_simplex()], [z_directions()], [sim_z()], [prob_theta_above()] |
#'
#' @section Terms:
#' * **Margins**: the scale of each column. *Rank margins* give all columns one Pareto scale.
#' * **Tail index** \eqn{\alpha}: how fast the chance of a large value falls. Smaller is heavier.
#' * **Threshold** \eqn{t}: the size above which a row is an **extreme**.
#' * **Level** \eqn{k}: the number of extremes, another way to give the threshold.
#' * **Simplex**: the points whose coordinates are non-negative and sum to 1.
#' * **Direction** \eqn{\beta}: a set of variables. An extreme's direction holds those that stay
#'   positive when it is divided by \eqn{t} and projected onto the simplex.
#' * **Mass**: the share of the extremes that have a direction, \eqn{T_\beta} in the paper.
#' * **Selected**: frequent enough, by the estimator's rule, to be taken as real.
#' * **Cut**: the count that a direction must pass in Algorithm 1, which is `p` times the mean
#'   count.
#' * **Maximal**: selected, and inside no larger selected direction. Its variables can all be
#'   extreme at once, and a direction within it says which of them lead.
#' * **Group**: the variables that one shock drives, which is the maximal direction of that shock.
#'   It **fades** if their dependence dies away at higher levels, and **lasts** if not. The
#'   literature says asymptotic independence and dependence. Where the data cannot tell, it is
#'   **unsure**. Maximal directions get the same test.
#' * **Episode**: high rows that come close together in time, such as one storm. It is a cluster of
#'   exceedances, and its mean length is one over the extremal index.
#' * **Shock**: the latent factor of a group. A member's **loading** says how much of it that has.
#' * **Link**: how a group's members follow its shock, in [joint_model()]. It is the linking copula
#'   of a factor copula.
#' * **Return level**: the value that is passed once in a **period**, on average. A **design event**
#'   is such a value for each of several variables, and an **isoline** joins all those of two.
#' * **Halves**: the half-samples of balanced repeated replication, which give the intervals.
#' * **Spectral vector** \eqn{\Theta}: the limit of an extreme divided by its own sum. \eqn{Z} is
#'   the limit of its projection.
#' * **Face**: a set of variables on which \eqn{\Theta} can be positive while it is zero elsewhere.
#'
#' @section Options:
#' * `sparserv.threads`: the number of threads, 2 by default. Results are identical for any number.
#' * `sparserv.max_held`: see [chunked_data()], and [sparserv-limits] for the other limits.
#' @inherit sparse_rv_directions references
#' @useDynLib sparserv, .registration = TRUE
#' @importFrom rlang %||% .data
#' @importFrom stats coef confint nobs predict simulate
"_PACKAGE"
