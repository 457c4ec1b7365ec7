//! The parts of the monitor as pictures. Lengths are in lines of text, so that any size looks alike.

use std::f64::consts::TAU;

use gst_video::{VideoFormat, VideoInfo, VideoOverlayFormatFlags, VideoOverlayRectangle};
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

struct Pen<'a>(&'a cairo::Context, Canvas);

impl Canvas {
    pub fn of(info: &VideoInfo) -> Self {
        let (width, height) = (f64::from(info.width()), f64::from(info.height()));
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
            pen.text(
                &status.text,
                [1.3, 0.15],
                TABLE_WIDTH - 1.6 - clock,
                1.0,
                colour,
                pango::Alignment::Left,
            );
            pen.text(
                &status.clock,
                [TABLE_WIDTH - PADDING - clock, 0.15],
                clock,
                1.0,
                WHITE,
                pango::Alignment::Right,
            );
            Ok(())
        })
    }

    pub fn table(self, programmes: &[Programme]) -> Option<VideoOverlayRectangle> {
        let (shown, more) = programmes.split_at(programmes.len().min(MAX_ROWS));
        let rows = Some(shown.len() + usize::from(!more.is_empty())).filter(|&rows| rows > 0)?;
        self.panel([MARGIN, MARGIN + 1.4], [TABLE_WIDTH, rows as f64 + 2.0 * PADDING], |pen| {
            use pango::Alignment::{Left, Right};
            for (programme, y) in shown.iter().zip((0..).map(|row| PADDING + f64::from(row))) {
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
        let (middle, reach) = (PLAN_SIZE / 2.0, PLAN_SIZE / 2.0 - 0.8);
        let spot = |[x, y, _]: [i32; 3], reach: f64| {
            [middle + reach * f64::from(x) / 100.0, middle - reach * f64::from(y) / 100.0]
        };
        self.panel(
            [self.width - MARGIN - PLAN_SIZE, LINES - MARGIN - PLAN_SIZE],
            [PLAN_SIZE; 2],
            |pen| {
                pen.colour(GREY);
                pen.0.set_line_width(0.05);
                pen.0.rectangle(middle - reach, middle - reach, 2.0 * reach, 2.0 * reach);
                pen.0.stroke()?;
                pen.disc([middle; 2], 0.12, GREY)?;
                for &speaker in &plan.speakers {
                    let [x, y] = spot(speaker, if speaker[2] > 0 { 0.6 * reach } else { reach });
                    pen.0.rectangle(x - 0.3, y - 0.3, 0.6, 0.6);
                    if speaker[2] > 0 { pen.0.stroke() } else { pen.0.fill() }?;
                }
                for (_, place) in &plan.objects {
                    pen.disc(spot(*place, reach), 0.24 + 0.0014 * f64::from(place[2]), BLUE)?;
                }
                let mut labels = Vec::<[f64; 2]>::new();
                for (name, place) in &plan.objects {
                    let [x, y] = spot(*place, reach);

                    let (width, step) = (4.6, if y < middle + 1.0 { 0.7 } else { -0.7 });
                    let mut spots = (1..4).map(|row| {
                        [
                            (x - width / 2.0).clamp(0.1, PLAN_SIZE - 0.1 - width),
                            y - 0.35 + step * f64::from(row),
                        ]
                    });
                    if let Some(free) = spots.find(|own| {
                        labels.iter().all(|other| {
                            (own[0] - other[0]).abs() > 0.8 * width
                                || (own[1] - other[1]).abs() > 0.65
                        })
                    }) {
                        pen.text(name, free, width, 0.72, WHITE, pango::Alignment::Center);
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
        let [[x, y], [width, height]] = [corner, size]
            .map(|pair| [0, 1].map(|axis| (pair[axis] * self.unit[axis]).round() as i32));
        let mut surface = cairo::ImageSurface::create(cairo::Format::ARgb32, width, height)
            .ok()
            .filter(|_| width > 0 && height > 0)?;
        {
            let context = cairo::Context::new(&surface).ok()?;
            context.set_source_rgba(0.03, 0.04, 0.06, 0.85);
            context.paint().ok()?;
            context.scale(self.unit[0], self.unit[1]);
            draw(&Pen(&context, self)).ok()?;
        }
        let (width, height, stride) = (width as u32, height as u32, surface.stride());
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

impl Pen<'_> {
    fn colour(&self, [red, green, blue]: Colour) {
        self.0.set_source_rgb(red, green, blue);
    }

    fn disc(&self, [x, y]: [f64; 2], radius: f64, colour: Colour) -> Result<(), cairo::Error> {
        self.colour(colour);
        self.0.new_path();
        self.0.arc(x, y, radius, 0.0, TAU);
        self.0.fill()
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
        let (matrix, pixels) = (self.0.matrix(), self.1.unit[1]);
        self.0.move_to(x, y);
        self.0.scale(pixels.recip(), pixels.recip());
        let (layout, mut font) = (
            pango::Layout::new(&pangocairo::FontMap::default().create_context()),
            pango::FontDescription::from_string("Sans"),
        );
        font.set_absolute_size(0.7 * height * pixels * f64::from(pango::SCALE));
        layout.set_font_description(Some(&font));
        layout.set_single_paragraph_mode(true);
        layout.set_auto_dir(false);
        layout.set_width((width * pixels * f64::from(pango::SCALE)) as i32);
        layout.set_ellipsize(pango::EllipsizeMode::End);
        layout.set_alignment(alignment);
        layout.set_text(&text::one_line(&text.chars().take(MAX_TEXT).collect::<String>()));
        // Scripts differ in height, and share a baseline.
        self.0.rel_move_to(
            0.0,
            0.75 * height * pixels - f64::from(layout.baseline()) / f64::from(pango::SCALE),
        );
        self.colour(colour);
        pangocairo::functions::show_layout(self.0, &layout);
        self.0.set_matrix(matrix);
    }
}
