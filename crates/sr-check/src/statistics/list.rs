//! A list that needs no allocation while it is short.

use std::{ops::Deref, sync::Arc};

/// Up to three items, padded with copies of a filler; or more, which clones share.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum List<T> {
    Few([T; 3]),
    Many(Arc<[T]>),
}

impl<T: Copy> List<T> {
    /// `items` must be `count` long.
    pub fn new(count: usize, mut items: impl Iterator<Item = T>, filler: T) -> Self {
        match count {
            ..=3 => Self::Few(std::array::from_fn(|_| items.next().unwrap_or(filler))),
            _ => Self::Many(items.collect()),
        }
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::Few(items) => items,
            Self::Many(items) => items,
        }
    }
}
