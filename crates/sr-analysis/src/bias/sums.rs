//! What is added up over a tensor.

/// Sums over elements. Counts are exact in binary64, as no tensor has 2^53 elements.
#[derive(Debug, Clone, Default)]
pub(super) struct Tally {
    pub rounded_to_source: f64,
    pub subnormal: f64,
    pub out_of_range: f64,
    pub magnitude_out_of_range: f64,
    /// Σ(|x| − max), out of range.
    pub excess: f64,
    /// Σx² and Σ(|x| − max)², out of range.
    pub squares_out_of_range: f64,
    pub excess_squares: f64,
    /// Σ|x|, in range.
    pub magnitude: f64,
    /// Σx², in range.
    pub squares: f64,
    pub rows: Vec<Row>,
}

/// Sums under one rounding.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Row {
    pub bias: f64,
    /// Σ(E|y| − |x|).
    pub growth: f64,
    /// Σ(E|y| − |x|)².
    pub growth_squares: f64,
    pub variance: f64,
    pub never_up: f64,
    pub overflow: f64,
}

impl Tally {
    pub fn new(rows: usize) -> Self {
        Self { rows: vec![Row::default(); rows], ..Self::default() }
    }

    pub fn add(&mut self, other: &Self) {
        self.rounded_to_source += other.rounded_to_source;
        self.subnormal += other.subnormal;
        self.out_of_range += other.out_of_range;
        self.magnitude_out_of_range += other.magnitude_out_of_range;
        self.excess += other.excess;
        self.squares_out_of_range += other.squares_out_of_range;
        self.excess_squares += other.excess_squares;
        self.magnitude += other.magnitude;
        self.squares += other.squares;
        for (row, other) in self.rows.iter_mut().zip(&other.rows) {
            row.bias += other.bias;
            row.growth += other.growth;
            row.growth_squares += other.growth_squares;
            row.variance += other.variance;
            row.never_up += other.never_up;
            row.overflow += other.overflow;
        }
    }
}
