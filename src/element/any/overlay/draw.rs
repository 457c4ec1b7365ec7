//! The parts of the monitor as pictures. Lengths are in lines of text, so that any size looks alike.

use std::f64::consts::TAU;

use gst_video::{VideoFormat, VideoInfo, VideoOverlayFormatFlags, VideoOverlayRectangle};
use pango::Alignment::{Center, Left, Right};
use pango::prelude::FontMapExt;

use super::view::{Health, Plan, Status};
use crate::base::text;
use crate::stream::Programme;

/// The lines in the height of the picture, and those left free at its edges.
const LINES: f64 = 24.0;
const MARGIN: f64 = 1.0;
const PADDING: f64 = 0.3;
const PLAN_SIZE: f64 = 9.0;
const TABLE_WIDTH: f64 = 21.0;
const LABEL_WIDTH: f64 = 4.6;
const MAX_ROWS: usize = 12;
/// Characters beyond these cannot be seen, and would only cost time.
const MAX_TEXT: usize = 100;

type Colour = [f64; 3];
const WHITE: Colour = [1.0, 1.0, 1.0];
const GREY: Colour = [0.68, 0.7, 0.74];
const GREEN: Colour = [0.3, 0.85, 0.4];
const AMBER: Colour = [1.0, 0.72, 0.15];
const RED: Colour = [1.0, 0.3, 0.25];
const BLUE: Colour = [0.35, 0.75, 1.0];

/// The size of a picture, in which pixels need not be square.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Canvas {
    /// The pixels in a line, across and down.
    unit: [f64; 2],
    width: f64,
}

struct Pen<'a> {
    context: &'a cairo::Context,
    canvas: Canvas,
}

impl Canvas {
    pub fn of(info: &VideoInfo) -> Self {
        let width = f64::from(info.width());
        let height = f64::from(info.height());
        let aspect =
            (f64::from(info.par().numer()) / f64::from(info.par().denom())).clamp(0.25, 4.0);
        let down = (height / LINES).min(width * aspect / (TABLE_WIDTH + 2.0 * MARGIN));
        Self { unit: [down / aspect, down], width: width * aspect / down }
    }

    pub fn status(self, status: &Status) -> Option<VideoOverlayRectangle> {
        self.panel([MARGIN, MARGIN], [TABLE_WIDTH, 1.0 + PADDING], |pen| {
            let colour = match status.health {
                Health::Good => GREEN,
                Health::Faulty => AMBER,
                Health::Absent => RED,
            };
            pen.disc([0.7, 0.65], 0.28, colour)?;
            let clock = if status.clock.is_empty() { 0.0 } else { 5.2 };
            pen.text(&status.text, [1.3, 0.15], TABLE_WIDTH - 1.6 - clock, 1.0, colour, Left);
            pen.text(
                &status.clock,
                [TABLE_WIDTH - PADDING - clock, 0.15],
                clock,
                1.0,
                WHITE,
                Right,
            );
            Ok(())
        })
    }

    pub fn table(self, programmes: &[Programme]) -> Option<VideoOverlayRectangle> {
        let (shown, more) = programmes.split_at(programmes.len().min(MAX_ROWS));
        let rows = Some(shown.len() + usize::from(!more.is_empty())).filter(|&rows| rows > 0)?;
        self.panel([MARGIN, MARGIN + 1.4], [TABLE_WIDTH, rows as f64 + 2.0 * PADDING], |pen| {
            for (row, programme) in shown.iter().enumerate() {
                let y = PADDING + row as f64;
                let level = programme.loudness.map(|level| {
                    if programme.is_dialnorm {
                        format!("dialnorm {level}")
                    } else {
                        format!("{level:.1} LUFS")
                    }
                });
                let name = if programme.name.is_empty() {
                    &format!("Programme {}", programme.id)
                } else {
                    &programme.name
                };
                pen.text(name, [PADDING, y], 10.4, 1.0, WHITE, Left);
                pen.text(
                    programme.language.as_deref().unwrap_or("–"),
                    [11.0, y],
                    1.8,
                    1.0,
                    GREY,
                    Left,
                );
                pen.text(&programme.layout, [12.9, y], 2.6, 1.0, GREY, Left);
                pen.text(level.as_deref().unwrap_or("–"), [15.5, y], 5.2, 1.0, WHITE, Right);
            }
            if !more.is_empty() {
                pen.text(
                    &format!("and {} more", more.len()),
                    [PADDING, PADDING + shown.len() as f64],
                    10.0,
                    1.0,
                    GREY,
                    Left,
                );
            }
            Ok(())
        })
    }

    /// The front is up. What is higher is drawn nearer the middle as a speaker, and larger as an object.
    pub fn plan(self, plan: &Plan) -> Option<VideoOverlayRectangle> {
        let middle = PLAN_SIZE / 2.0;
        let reach = middle - 0.8;
        let spot = |[x, y, _]: [i32; 3], reach: f64| {
            [middle + reach * f64::from(x) / 100.0, middle - reach * f64::from(y) / 100.0]
        };
        self.panel(
            [self.width - MARGIN - PLAN_SIZE, LINES - MARGIN - PLAN_SIZE],
            [PLAN_SIZE; 2],
            |pen| {
                pen.colour(GREY);
                pen.context.set_line_width(0.05);
                pen.context.rectangle(middle - reach, middle - reach, 2.0 * reach, 2.0 * reach);
                pen.context.stroke()?;
                pen.disc([middle; 2], 0.12, GREY)?;
                for &speaker in &plan.speakers {
                    let is_raised = speaker[2] > 0;
                    let [x, y] = spot(speaker, if is_raised { 0.6 * reach } else { reach });
                    pen.context.rectangle(x - 0.3, y - 0.3, 0.6, 0.6);
                    if is_raised {
                        pen.context.stroke()?;
                    } else {
                        pen.context.fill()?;
                    }
                }
                for (_, place) in &plan.objects {
                    pen.disc(spot(*place, reach), 0.24 + 0.0014 * f64::from(place[2]), BLUE)?;
                }
                let mut labels = Vec::<[f64; 2]>::new();
                for (name, place) in &plan.objects {
                    if let Some(free) = free_label_corner(spot(*place, reach), &labels) {
                        pen.text(name, free, LABEL_WIDTH, 0.72, WHITE, Center);
                        labels.push(free);
                    }
                }
                Ok(())
            },
        )
    }

    fn panel(
        self,
        corner: [f64; 2],
        size: [f64; 2],
        draw: impl FnOnce(&Pen<'_>) -> Result<(), cairo::Error>,
    ) -> Option<VideoOverlayRectangle> {
        let in_pixels =
            |lines: [f64; 2]| [0, 1].map(|axis| (lines[axis] * self.unit[axis]).round() as i32);
        let [x, y] = in_pixels(corner);
        let [width, height] = in_pixels(size);
        let mut surface = cairo::ImageSurface::create(cairo::Format::ARgb32, width, height)
            .ok()
            .filter(|_| width > 0 && height > 0)?;
        {
            let context = cairo::Context::new(&surface).ok()?;
            context.set_source_rgba(0.03, 0.04, 0.06, 0.85);
            context.paint().ok()?;
            context.scale(self.unit[0], self.unit[1]);
            draw(&Pen { context: &context, canvas: self }).ok()?;
        }
        let width = width as u32;
        let height = height as u32;
        let stride = surface.stride();
        let mut buffer = gst::Buffer::from_mut_slice(surface.data().ok()?.to_vec());
        let format =
            if cfg!(target_endian = "little") { VideoFormat::Bgra } else { VideoFormat::Argb };
        gst_video::VideoMeta::add_full(
            buffer.make_mut(),
            gst_video::VideoFrameFlags::empty(),
            format,
            width,
            height,
            &[0],
            &[stride],
        )
        .ok()?;
        Some(VideoOverlayRectangle::new_raw(
            &buffer,
            x,
            y,
            width,
            height,
            VideoOverlayFormatFlags::PREMULTIPLIED_ALPHA,
        ))
    }
}

/// The corner for an object's label: the nearest of three rows that is clear of the labels `taken`.
fn free_label_corner([x, y]: [f64; 2], taken: &[[f64; 2]]) -> Option<[f64; 2]> {
    let step = if y < PLAN_SIZE / 2.0 + 1.0 { 0.7 } else { -0.7 };
    let left = (x - LABEL_WIDTH / 2.0).clamp(0.1, PLAN_SIZE - 0.1 - LABEL_WIDTH);
    for row in 1..=3 {
        let top = y - 0.35 + step * f64::from(row);
        let is_clear_of = |[other_left, other_top]: &[f64; 2]| {
            (left - other_left).abs() > 0.8 * LABEL_WIDTH || (top - other_top).abs() > 0.65
        };
        if taken.iter().all(is_clear_of) {
            return Some([left, top]);
        }
    }
    None
}

impl Pen<'_> {
    fn colour(&self, [red, green, blue]: Colour) {
        self.context.set_source_rgb(red, green, blue);
    }

    fn disc(&self, [x, y]: [f64; 2], radius: f64, colour: Colour) -> Result<(), cairo::Error> {
        self.colour(colour);
        self.context.new_path();
        self.context.arc(x, y, radius, 0.0, TAU);
        self.context.fill()
    }

    /// Plain text on one line, cut short with an ellipsis.
    fn text(
        &self,
        text: &str,
        [x, y]: [f64; 2],
        width: f64,
        height: f64,
        colour: Colour,
        alignment: pango::Alignment,
    ) {
        // Text is laid out in square pixels, apart from the surface, and only drawn to its scale.
        let matrix = self.context.matrix();
        let pixels = self.canvas.unit[1];
        self.context.move_to(x, y);
        self.context.scale(pixels.recip(), pixels.recip());
        let layout = pango::Layout::new(&pangocairo::FontMap::default().create_context());
        let mut font = pango::FontDescription::from_string("Sans");
        font.set_absolute_size(0.7 * height * pixels * f64::from(pango::SCALE));
        layout.set_font_description(Some(&font));
        layout.set_single_paragraph_mode(true);
        layout.set_auto_dir(false);
        layout.set_width((width * pixels * f64::from(pango::SCALE)) as i32);
        layout.set_ellipsize(pango::EllipsizeMode::End);
        layout.set_alignment(alignment);
        layout.set_text(&text::one_line(&text.chars().take(MAX_TEXT).collect::<String>()));
        // Scripts differ in height, and share a baseline.
        self.context.rel_move_to(
            0.0,
            0.75 * height * pixels - f64::from(layout.baseline()) / f64::from(pango::SCALE),
        );
        self.colour(colour);
        pangocairo::functions::show_layout(self.context, &layout);
        self.context.set_matrix(matrix);
    }
}
