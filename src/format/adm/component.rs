//! The spherical harmonic that a channel of HOA holds.

use super::Element;
use crate::Result;

pub(crate) const MAX_ORDER: usize = 10;

/// FuMa against SN3D, squared, by order and degree.
const FUMA: [&[f64]; 4] =
    [&[0.5], &[1.0, 1.0], &[1.0, 4.0 / 3.0, 4.0 / 3.0], &[1.0, 45.0 / 32.0, 9.0 / 5.0, 8.0 / 5.0]];

/// What one channel of HOA holds.
pub(crate) struct Component {
    pub acn: usize,
    /// The factor from its normalisation to N3D.
    pub to_n3d: f64,
}

impl Component {
    pub fn of(packs: [Element<'_>; 2], block: Element<'_>) -> Result<Self> {
        let (Some(order), Some(degree)) = (block.value_of("order")?, block.value_of("degree")?)
        else {
            return Err(block.fault("lacks its order or its degree"));
        };
        if degree.abs() > order
            || order > MAX_ORDER as f64
            || order.fract() != 0.0
            || degree.fract() != 0.0
        {
            return Err(block.fault(format_args!(
                "order {order}, degree {degree} is no harmonic up to order {MAX_ORDER}"
            )));
        }
        let order = order as usize;
        let degree = degree as isize;
        let from_sn3d = (2.0 * order as f64 + 1.0).sqrt();
        let named = [block].into_iter().chain(packs).find_map(|each| each.child("normalization"));
        let to_n3d = match named.map_or("SN3D", Element::text) {
            "N3D" => 1.0,
            "SN3D" => from_sn3d,
            "FuMa" if order < FUMA.len() => from_sn3d / FUMA[order][degree.unsigned_abs()].sqrt(),
            other => {
                return Err(block.fault(format_args!(
                    "the normalization {other:?} is not defined for order {order}"
                )));
            }
        };
        Ok(Self { acn: (order * (order + 1)).saturating_add_signed(degree), to_n3d })
    }
}
