//! Averages over runs.

/// A running mean and its standard error, by Welford's method.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Mean {
    pub count: f64,
    pub mean: f64,
    squares: f64,
}

/// A measured figure.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Estimate {
    pub value: f64,
    pub standard_error: f64,
}

impl Mean {
    /// One sample that is not finite makes the mean infinite.
    pub fn push(&mut self, sample: f64) {
        self.count += 1.0;
        if sample.is_finite() && self.mean.is_finite() {
            let step = sample - self.mean;
            self.mean += step / self.count;
            self.squares += step * (sample - self.mean);
        } else {
            (self.mean, self.squares) = (f64::INFINITY, f64::INFINITY);
        }
    }

    pub fn estimate(self) -> Estimate {
        Estimate { value: self.mean, standard_error: self.standard_error() }
    }

    /// NaN if there is only one sample.
    pub fn standard_error(self) -> f64 {
        (self.squares / (self.count - 1.0) / self.count).sqrt()
    }
}
