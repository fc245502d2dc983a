//! A pair of axes in an SVG.

use std::ops::Range;

pub(super) struct Axis {
    label: &'static str,
    range: Range<f64>,
}

impl Axis {
    pub(super) fn new(label: &'static str, range: Range<f64>) -> Self {
        Self { label, range }
    }

    /// How far along the axis a value lies, from 0 to 1.
    fn share(&self, value: f64) -> f64 {
        ((value - self.range.start) / (self.range.end - self.range.start)).clamp(0.0, 1.0)
    }

    /// Three to eight round values.
    fn ticks(&self) -> impl Iterator<Item = f64> + use<> {
        let least_step = (self.range.end - self.range.start) / 8.0;
        let decade = 10f64.powf(least_step.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|factor| factor * decade);
        let step = steps
            .into_iter()
            .find(|&step| step >= least_step)
            .unwrap_or(10.0 * decade);
        let counts =
            (self.range.start / step).ceil() as i64..=(self.range.end / step).floor() as i64;
        counts.map(move |count| (count as f64 * step * 1e6).round() / 1e6)
    }
}

pub(super) struct Plot {
    /// Left, top, width and height.
    frame: [f64; 4],
    axes: [Axis; 2],
    svg: String,
}

impl Plot {
    /// An empty plot. The first axis runs to the right and the second upwards.
    pub(super) fn new(title: &str, frame: [f64; 4], axes: [Axis; 2]) -> Self {
        let [left, top, width, height] = frame;
        let [across, up] =
            [&axes[0], &axes[1]].map(|axis| (axis.label, axis.range.clone(), axis.ticks()));
        let mut plot = Self {
            frame,
            axes,
            svg: String::new(),
        };
        plot.text(title, (left, top - 10.0), "class=\"title\"");
        plot.text(
            across.0,
            (left + width / 2.0, top + height + 36.0),
            "text-anchor=\"middle\"",
        );
        let upright = "text-anchor=\"middle\" transform=\"rotate(-90)\"";
        plot.text(up.0, (-top - height / 2.0, left - 52.0), upright);
        for tick in across.2 {
            plot.line("grid", [(tick, up.1.start), (tick, up.1.end)]);
            let (x, y) = plot.place((tick, up.1.start));
            plot.text(&tick.to_string(), (x, y + 17.0), "text-anchor=\"middle\"");
        }
        for tick in up.2 {
            plot.line("grid", [(across.1.start, tick), (across.1.end, tick)]);
            let (x, y) = plot.place((across.1.start, tick));
            plot.text(&tick.to_string(), (x - 6.0, y + 4.0), "text-anchor=\"end\"");
        }
        plot
    }

    /// Joins some points. One that is off the plot is drawn on its edge.
    pub(super) fn line(&mut self, class: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        let places = points.into_iter().map(|point| self.place(point));
        let points: Vec<String> = places.map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        self.svg += &format!(
            "<polyline class=\"{class}\" points=\"{}\"/>\n",
            points.join(" ")
        );
    }

    /// Fills the plot with an image.
    pub(super) fn image(&mut self, address: &str) {
        self.svg += &format!(
            "<image {} preserveAspectRatio=\"none\" href=\"{address}\"/>\n",
            self.bounds()
        );
    }

    pub(super) fn finish(self) -> String {
        format!("{}<rect class=\"frame\" {}/>\n", self.svg, self.bounds())
    }

    fn bounds(&self) -> String {
        let [left, top, width, height] = self.frame;
        format!("x=\"{left}\" y=\"{top}\" width=\"{width}\" height=\"{height}\"")
    }

    fn place(&self, (across, up): (f64, f64)) -> (f64, f64) {
        let [left, top, width, height] = self.frame;
        (
            left + width * self.axes[0].share(across),
            top + height * (1.0 - self.axes[1].share(up)),
        )
    }

    fn text(&mut self, text: &str, (x, y): (f64, f64), attributes: &str) {
        self.svg += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{text}</text>\n");
    }
}
