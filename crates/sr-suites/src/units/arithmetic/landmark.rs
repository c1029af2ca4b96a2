//! The special values of an operand, and the ends of its ranges.

use sr_lists::Order;
use sr_ref::Dyadic;
use sr_spec::{Class, Format, Specials};

use super::operation::encode;

/// Each one's code and name, by rising code.
pub(super) fn landmarks(format: Format) -> Vec<(u32, String)> {
    let signalling = format.infinity_code().filter(|_| format.specials() == Specials::Ieee);
    let magnitudes = [
        (Some(0), "0"),
        (format.infinity_code(), "infinity"),
        (format.nan_code(), "quiet NaN"),
        (signalling.map(|infinity| infinity + 1), "signalling NaN"),
        (Some(format.max_code()), "max"),
        (encode(format, Dyadic::power(0)), "1"),
        (Some(format.min_normal_code().min(format.max_code())), "least normal"),
        (Some(1), "least subnormal"),
        (Some(format.min_normal_code() - 1), "greatest subnormal"),
    ];
    let mut all = Vec::new();
    for (magnitude, name) in magnitudes {
        let Some(positive) = magnitude else { continue };
        let negative = positive | format.sign_mask();
        all.push((positive, name.to_owned()));
        if positive != 0 || format.classify(negative) == Class::Zero {
            all.push((negative, format!("-{name}")));
        }
    }
    // The first name of a code stays.
    all.order_by_key(|&(code, _)| code);
    all.dedup_by_key(|&mut (code, _)| code);
    all
}
