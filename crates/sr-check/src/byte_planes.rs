//! How a temporary copy of a log holds a column: the lowest byte of each of its cells, then the next
//! byte of each, and so on. Its **width** is how many bytes of a cell are kept.

use std::{
    io::{self, Read},
    ops::DerefMut,
};

pub(crate) fn append_column(bytes: &mut Vec<u8>, column: &[u32], width: usize) {
    for byte in 0..width {
        bytes.extend(column.iter().map(|cell| (cell >> (8 * byte)) as u8));
    }
}

/// Fills `columns`, which have the length of those in `file` and hold zeros.
pub(crate) fn read_columns(
    file: &mut impl Read,
    columns: &mut [impl DerefMut<Target = [u32]>],
    widths: &[usize],
) -> io::Result<()> {
    let mut bytes = vec![0; columns[0].len()];
    for (column, &width) in columns.iter_mut().zip(widths) {
        for byte in 0..width {
            file.read_exact(&mut bytes)?;
            for (cell, &part) in column.iter_mut().zip(&bytes) {
                *cell |= u32::from(part) << (8 * byte);
            }
        }
    }
    Ok(())
}
