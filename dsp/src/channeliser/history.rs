//! The recent input of a decimating filter, with I and Q apart so that the sums vectorise.

use multiversion::multiversion;

use crate::Complex32;

/// How many products are summed side by side.
const LANES: usize = 8;

/// Taps as the sums want them: zeros are added up to a whole number of lanes.
pub(super) fn padded(taps: Vec<f64>) -> Vec<f32> {
    let mut taps: Vec<f32> = taps.into_iter().map(|tap| tap as f32).collect();
    taps.resize(taps.len().next_multiple_of(LANES), 0.0);
    taps
}

#[derive(Clone, Debug)]
pub(super) struct History {
    re: Vec<f32>,
    im: Vec<f32>,
    length: usize,
    step: usize,
}

/// The samples under a filter's taps.
pub(super) struct Window<'a> {
    re: &'a [f32],
    im: &'a [f32],
}

impl History {
    /// For a filter whose middle tap starts on the first sample and moves on by `step`.
    pub(super) fn new(taps: usize, step: usize) -> Self {
        Self {
            re: vec![0.0; taps / 2],
            im: vec![0.0; taps / 2],
            length: taps.next_multiple_of(LANES),
            step,
        }
    }

    pub(super) fn push_one(&mut self, sample: Complex32) {
        self.re.push(sample.re);
        self.im.push(sample.im);
    }

    /// Doubles the samples, since only one of a real tone's two halves reaches a channel.
    pub(super) fn push_real(&mut self, samples: &[f32]) {
        self.re.extend(samples.iter().map(|&x| 2.0 * finite(x)));
        self.im.resize(self.re.len(), 0.0);
    }

    pub(super) fn push_iq(&mut self, samples: &[Complex32]) {
        let old = self.re.len();
        self.re.resize(old + samples.len(), 0.0);
        self.im.resize(old + samples.len(), 0.0);
        split_iq(samples, &mut self.re[old..], &mut self.im[old..]);
    }

    /// One window for each output sample that can be made now.
    pub(super) fn windows(&self) -> impl ExactSizeIterator<Item = Window<'_>> {
        let both = (self.re.windows(self.length)).zip(self.im.windows(self.length));
        both.step_by(self.step).map(|(re, im)| Window { re, im })
    }

    /// Moves on past those windows.
    pub(super) fn advance(&mut self) {
        let used = self.windows().len() * self.step;
        self.re.drain(..used);
        self.im.drain(..used);
    }
}

impl Window<'_> {
    pub(super) fn dot(&self, taps: &[f32]) -> Complex32 {
        Complex32::new(dot(self.re, taps), dot(self.im, taps))
    }

    pub(super) fn complex_dot(&self, taps_re: &[f32], taps_im: &[f32]) -> Complex32 {
        let (re, im) = (
            sum_of_dots::<true>(self.re, taps_re, self.im, taps_im),
            sum_of_dots::<false>(self.re, taps_im, self.im, taps_re),
        );
        Complex32::new(re, im)
    }
}

#[inline(always)]
fn finite(x: f32) -> f32 {
    if x.is_finite() { x } else { 0.0 }
}

#[inline(always)]
fn lanes(values: &[f32]) -> std::slice::Iter<'_, [f32; LANES]> {
    values.as_chunks().0.iter()
}

#[multiversion(targets("x86_64+avx2"))]
fn split_iq(samples: &[Complex32], re: &mut [f32], im: &mut [f32]) {
    for ((sample, re), im) in samples.iter().zip(re).zip(im) {
        (*re, *im) = (finite(sample.re), finite(sample.im));
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for (a, b) in lanes(a).zip(lanes(b)) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum()
}

/// `a·b + c·d`, or `a·b − c·d`.
#[multiversion(targets("x86_64+avx2"))]
fn sum_of_dots<const MINUS: bool>(a: &[f32], b: &[f32], c: &[f32], d: &[f32]) -> f32 {
    let mut sums = [0.0; LANES];
    for ((a, b), (c, d)) in lanes(a).zip(lanes(b)).zip(lanes(c).zip(lanes(d))) {
        for lane in 0..LANES {
            let (first, second) = (a[lane] * b[lane], c[lane] * d[lane]);
            sums[lane] += if MINUS {
                first - second
            } else {
                first + second
            };
        }
    }
    sums.iter().sum()
}
