//! The recent input of a decimating filter, with I and Q apart so that the sums vectorise.

use std::array::from_fn;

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

/// These are inlined so that they get the vector instructions of the function that calls them.
impl Window<'_> {
    #[inline(always)]
    pub(super) fn dot(&self, taps: &[f32]) -> Complex32 {
        let (mut re, mut im) = ([0.0; LANES], [0.0; LANES]);
        for ((x, y), tap) in lanes(self.re).zip(lanes(self.im)).zip(lanes(taps)) {
            re = from_fn(|n| re[n] + x[n] * tap[n]);
            im = from_fn(|n| im[n] + y[n] * tap[n]);
        }
        Complex32::new(total(re), total(im))
    }

    #[inline(always)]
    pub(super) fn complex_dot(&self, taps_re: &[f32], taps_im: &[f32]) -> Complex32 {
        let (mut re, mut im) = ([0.0; LANES], [0.0; LANES]);
        let taps = lanes(taps_re).zip(lanes(taps_im));
        for ((x, y), (a, b)) in lanes(self.re).zip(lanes(self.im)).zip(taps) {
            re = from_fn(|n| re[n] + (x[n] * a[n] - y[n] * b[n]));
            im = from_fn(|n| im[n] + (x[n] * b[n] + y[n] * a[n]));
        }
        Complex32::new(total(re), total(im))
    }
}

#[inline(always)]
fn lanes(values: &[f32]) -> std::slice::Iter<'_, [f32; LANES]> {
    values.as_chunks().0.iter()
}

/// Kept out of line, so that the loops above are vectorised along their lanes and not across I and Q.
#[inline(never)]
fn total([a, b, c, d, e, f, g, h]: [f32; LANES]) -> f32 {
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

#[inline(always)]
fn finite(x: f32) -> f32 {
    if x.is_finite() { x } else { 0.0 }
}

#[multiversion(targets("x86_64+avx2"))]
fn split_iq(samples: &[Complex32], re: &mut [f32], im: &mut [f32]) {
    for ((sample, re), im) in samples.iter().zip(re).zip(im) {
        (*re, *im) = (finite(sample.re), finite(sample.im));
    }
}
