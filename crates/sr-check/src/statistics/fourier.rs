//! The autocorrelation of a long sequence at every lag, by the fast Fourier transform.
//!
//! The power spectrum needs no order. So the forward transform leaves its result in bit-reversed
//! order, the inverse takes it so, and nothing is ever sorted.

use std::f64::consts::PI;

/// For each lag from 0, the sum of the products of the values that lie so far apart.
pub(super) fn autocorrelation(values: &[f32]) -> Vec<f32> {
    // The zeros keep the end from wrapping round to the start.
    let size = (2 * values.len()).next_power_of_two();
    let (mut re, mut im) = (values.to_vec(), vec![0.0; size]);
    re.resize(size, 0.0);
    let roots = Roots::new(size);
    roots.forward(&mut re, &mut im);
    for (re, im) in re.iter_mut().zip(&mut im) {
        (*re, *im) = ((*re * *re + *im * *im) / size as f32, 0.0);
    }
    roots.inverse(&mut re, &mut im);
    re.truncate(values.len());
    re
}

/// For each power of two h, exp(−iπk/h) stands at the index h + k.
struct Roots {
    cos: Vec<f32>,
    sin: Vec<f32>,
}

impl Roots {
    fn new(size: usize) -> Self {
        let (mut cos, mut sin, half) = (vec![0.0; size], vec![0.0; size], size / 2);
        // Each root is the last one turned by a step, in binary64 so that no error builds up.
        let (step_sin, step_cos) = (-PI / half as f64).sin_cos();
        let mut root = (1.0, 0.0);
        for index in half..size {
            (cos[index], sin[index]) = (root.0 as f32, root.1 as f32);
            root = (root.0 * step_cos - root.1 * step_sin, root.0 * step_sin + root.1 * step_cos);
        }
        for index in (1..half).rev() {
            (cos[index], sin[index]) = (cos[2 * index], sin[2 * index]);
        }
        Self { cos, sin }
    }

    fn forward(&self, re: &mut [f32], im: &mut [f32]) {
        for half in (0..re.len().ilog2()).rev().map(|level| 1 << level) {
            self.butterflies(re, im, half, |(a_re, a_im), (b_re, b_im), (cos, sin)| {
                let (d_re, d_im) = (a_re - b_re, a_im - b_im);
                [(a_re + b_re, a_im + b_im), (d_re * cos - d_im * sin, d_re * sin + d_im * cos)]
            });
        }
    }

    fn inverse(&self, re: &mut [f32], im: &mut [f32]) {
        for half in (0..re.len().ilog2()).map(|level| 1 << level) {
            self.butterflies(re, im, half, |(a_re, a_im), (b_re, b_im), (cos, sin)| {
                let (t_re, t_im) = (b_re * cos + b_im * sin, b_im * cos - b_re * sin);
                [(a_re + t_re, a_im + t_im), (a_re - t_re, a_im - t_im)]
            });
        }
    }

    /// Replaces each two values that lie `half` apart by what `combine` makes of them and their root.
    fn butterflies(
        &self,
        re: &mut [f32],
        im: &mut [f32],
        half: usize,
        combine: impl Fn(Complex, Complex, Complex) -> [Complex; 2],
    ) {
        // Groups that are shorter than a SIMD register vectorise only if their length is constant.
        match half {
            1 => self.in_groups(re, im, 1, combine),
            2 => self.in_groups(re, im, 2, combine),
            4 => self.in_groups(re, im, 4, combine),
            _ => self.in_groups(re, im, half, combine),
        }
    }

    #[inline(always)]
    fn in_groups(
        &self,
        re: &mut [f32],
        im: &mut [f32],
        half: usize,
        combine: impl Fn(Complex, Complex, Complex) -> [Complex; 2],
    ) {
        let (cos, sin) = (&self.cos[half..][..half], &self.sin[half..][..half]);
        for (re, im) in re.chunks_exact_mut(2 * half).zip(im.chunks_exact_mut(2 * half)) {
            let ((a_re, b_re), (a_im, b_im)) = (re.split_at_mut(half), im.split_at_mut(half));
            for k in 0..half {
                [(a_re[k], a_im[k]), (b_re[k], b_im[k])] =
                    combine((a_re[k], a_im[k]), (b_re[k], b_im[k]), (cos[k], sin[k]));
            }
        }
    }
}

type Complex = (f32, f32);

#[cfg(test)]
mod tests {
    #[test]
    fn it_equals_the_sums_of_products() {
        for len in [1, 2, 7, 64, 1000] {
            let values: Vec<f32> =
                (0..len).map(|index| (index * index % 11) as f32 / 10.0 - 0.5).collect();
            for (lag, got) in super::autocorrelation(&values).into_iter().enumerate() {
                let want: f32 = values.iter().zip(&values[lag..]).map(|(a, b)| a * b).sum();
                assert!((got - want).abs() < 1e-3, "lag {lag} of {len}: {got}, not {want}");
            }
        }
    }
}
