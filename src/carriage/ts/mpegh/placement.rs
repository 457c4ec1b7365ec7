//! Where packets go between two PCRs.
//!
//! A decoder times the packets there by their places, evenly. So each place has a time, and null
//! packets are added if the places are too few to meet every packet's.

/// When a packet may be sent.
#[derive(Debug, Clone, Copy)]
pub(super) struct Window {
    pub earliest: i64,
    pub due: i64,
    /// A packet of a table has none.
    pub spacing: Option<Spacing>,
}

/// How long after the last packet of its queue a packet must come.
#[derive(Debug, Clone, Copy)]
pub(super) struct Spacing {
    pub queue: usize,
    pub gap: i64,
}

pub(super) struct Placement {
    /// The number of places. The first is that of the PCR.
    pub places: usize,
    /// The place of each packet, in rising order.
    pub taken: Vec<usize>,
    pub is_in_time: bool,
}

/// The most places to try for each that is needed, beyond those that a millisecond's precision takes.
const MAX_STRETCH: usize = 8;

/// Places `windows` in order within `span`, which has at least `least` places. `last_sent` has each
/// queue's time, and is kept up.
pub(super) fn place(
    windows: &[Window],
    span: &std::ops::Range<i64>,
    least: usize,
    last_sent: &mut [i64],
) -> Placement {
    let most = least
        + MAX_STRETCH * windows.len()
        + 2 * ((span.end - span.start) / super::MILLISECOND) as usize;
    let counts = std::iter::successors(Some(least), |&count| Some(count + 1 + (count - least) / 4));
    // A packet that is late whatever is done is no reason for padding.
    let is_hopeless =
        |window: &Window| window.due <= window.earliest.max(span.start) + super::MILLISECOND;
    let mut fallback = None;
    for places in counts.take_while(|&count| count <= most) {
        let Some((taken, times)) = attempt(windows, span, places, last_sent) else { continue };
        let late = || {
            windows
                .iter()
                .zip(&taken)
                .filter(|&(window, &place)| time_of(place, places, span) > window.due)
        };
        let is_in_time = late().next().is_none();
        let is_best = late().all(|(window, _)| is_hopeless(window));
        if is_best || fallback.is_none() {
            fallback = Some((Placement { places, taken, is_in_time }, times));
        }
        if is_best {
            break;
        }
    }
    let crowded = || {
        (
            Placement { places: least, taken: (1..=windows.len()).collect(), is_in_time: false },
            last_sent.to_vec(),
        )
    };
    let (placement, times) = fallback.unwrap_or_else(crowded);
    last_sent.copy_from_slice(&times);
    placement
}

fn time_of(place: usize, places: usize, span: &std::ops::Range<i64>) -> i64 {
    span.start + (span.end - span.start) * place as i64 / places as i64
}

/// Each packet at the first place that it may have, unless the places run out.
fn attempt(
    windows: &[Window],
    span: &std::ops::Range<i64>,
    places: usize,
    last_sent: &[i64],
) -> Option<(Vec<usize>, Vec<i64>)> {
    let mut times = last_sent.to_vec();
    let mut free = 1..places;
    let place = |window: &Window| {
        let from = window
            .spacing
            .map_or(i64::MIN, |Spacing { queue, gap }| times[queue].saturating_add(gap))
            .max(window.earliest);
        let place = free.find(|&place| time_of(place, places, span) >= from)?;
        if let Some(spacing) = window.spacing {
            times[spacing.queue] = time_of(place, places, span);
        }
        Some(place)
    };
    Some((windows.iter().map(place).collect::<Option<_>>()?, times))
}
