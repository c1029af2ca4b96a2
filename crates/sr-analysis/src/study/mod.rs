//! The paper's experiments, on [`Arithmetic`](crate::Arithmetic).
//!
//! A study repeats a computation under several roundings. Run i depends only on the seed and i,
//! and the runs are averaged in order, so the number of threads changes no bit of a result. Within
//! a run every rounding sees the same data and the same random stream, which takes most of the
//! noise out of a comparison between two values of r.

mod accumulation;
mod descent;
mod mean;
mod plan;
mod terms;

pub use accumulation::{Accumulation, ErrorCurve, ErrorPoint};
pub(crate) use accumulation::{Progress, after_each_run};
pub use descent::{Descent, DescentCurve, DescentPoint, rosenbrock};
pub(crate) use mean::Estimate;
pub use plan::Plan;
pub use terms::Terms;
