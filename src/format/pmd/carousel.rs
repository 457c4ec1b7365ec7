//! Keeps entries that are sent in turn over several frames, until they stop coming.

/// Entries of one type beyond this many are ignored.
pub(super) const MAX_ENTRIES: usize = 8192;

/// The frames to keep an entry that has come only once.
const PATIENCE: u32 = 256;

/// What a frame's entries say about the carousel as a whole.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Turn {
    /// Whether the frame brought any entry that the frame before did not.
    pub has_news: bool,
    /// Whether an entry was ignored, because its list was full.
    pub is_cut: bool,
}

/// The ages of a list's entries, in the list's order.
#[derive(Debug, Default)]
pub(super) struct Ages {
    ages: Vec<Age>,
    /// Where the next entry will probably be found.
    cursor: usize,
}

#[derive(Debug, Clone, Copy)]
struct Age {
    frames: u32,
    /// The frames between its last two arrivals.
    period: Option<u32>,
    /// Whether a new entry cannot be from the same turn of the same carousel.
    is_settled: bool,
}

impl Ages {
    /// Puts `arrivals` into `list`, in place of entries with the same key.
    pub fn update<T, K: PartialEq>(
        &mut self,
        list: &mut Vec<T>,
        arrivals: impl IntoIterator<Item = T>,
        key: impl Fn(&T) -> K,
        turn: &mut Turn,
    ) {
        for entry in arrivals {
            let mut in_turn =
                (self.cursor.min(list.len())..list.len()).chain(0..self.cursor.min(list.len()));
            match in_turn.find(|&index| key(&list[index]) == key(&entry)) {
                Some(index) => {
                    let age = &mut self.ages[index];
                    turn.has_news |= age.frames > 1;
                    *age = Age {
                        frames: 0,
                        period: (age.frames > 0).then_some(age.frames).or(age.period),
                        is_settled: age.is_settled || age.frames > 0,
                    };
                    list[index] = entry;
                    self.cursor = index + 1;
                }
                None if list.len() < MAX_ENTRIES => {
                    turn.has_news = true;
                    self.ages.push(Age { frames: 0, period: None, is_settled: false });
                    list.push(entry);
                    self.cursor = list.len();
                }
                None => turn.is_cut = true,
            }
        }
    }

    /// Says that the programme has changed, so that the entries so far may be of the one before.
    pub fn settle(&mut self) {
        for age in &mut self.ages {
            age.is_settled |= age.frames > 0;
        }
    }

    /// Makes way for a new entry. `yields` takes from an old entry what the new one covers, and
    /// returns whether nothing is left. One that is still being sent returns with its next turn.
    pub fn make_way<T>(&mut self, list: &mut Vec<T>, yields: impl Fn(&mut T) -> bool) {
        for index in (0..list.len()).rev() {
            let age = self.ages[index];
            if age.is_settled && age.frames > 0 && yields(&mut list[index]) {
                list.remove(index);
                self.ages.remove(index);
            }
        }
    }

    /// Ends a frame, dropping entries that are overdue or that `is_orphan` picks and this frame
    /// did not bring. While a carousel brings news it may just have grown, so they get longer.
    pub fn end_frame<T>(&mut self, list: &mut Vec<T>, turn: Turn, is_orphan: impl Fn(&T) -> bool) {
        let is_kept = |entry: &T, age: Age| {
            let allowed = match age.period {
                Some(period) if !turn.has_news => 2 * period + 1,
                _ => PATIENCE,
            };
            age.frames == 0 || age.frames <= allowed && !is_orphan(entry)
        };
        let mut read = 0;
        let mut written = 0;
        list.retain(|entry| {
            let age = self.ages[read];
            read += 1;
            self.ages[written] = Age { frames: age.frames + 1, ..age };
            written += usize::from(is_kept(entry, age));
            is_kept(entry, age)
        });
        self.ages.truncate(written);
    }

    /// Whether the entry at `index` came in the frame that is ending.
    pub fn is_fresh(&self, index: usize) -> bool {
        self.ages.get(index).is_some_and(|age| age.frames == 0)
    }
}
