//! Between rows of little-endian 32-bit words and columns of them, four by four at a time.

use std::{
    array,
    ops::{Deref, DerefMut},
};

use bytemuck::cast;
use wide::i32x4;

type Bytes = [u8; 4];

/// So many rows stay in the first-level cache while each four columns take their turn.
const TILE: usize = 64;

#[inline(always)]
fn transposed(square: [[u32; 4]; 4]) -> [[u32; 4]; 4] {
    cast(i32x4::transpose(cast(square)))
}

/// Sets the columns from `rows`, each of which has a word for every column.
pub fn deal(rows: &[Bytes], columns: &mut [impl DerefMut<Target = [u32]>]) {
    let width = columns.len();
    if let [column] = columns {
        return column
            .iter_mut()
            .zip(rows)
            .for_each(|(cell, word)| *cell = u32::from_le_bytes(*word));
    }
    for (tile, first) in rows.chunks(TILE * width).zip((0..).step_by(TILE)) {
        for (group, offset) in columns.as_chunks_mut::<4>().0.iter_mut().zip((0..).step_by(4)) {
            let [a, b, c, d] =
                group.each_mut().map(|column| column[first..].as_chunks_mut::<4>().0);
            for ((((rows, a), b), c), d) in tile.chunks_exact(4 * width).zip(a).zip(b).zip(c).zip(d)
            {
                let row = |index: usize| {
                    let words = &rows[index * width + offset..][..4];
                    array::from_fn(|at| u32::from_le_bytes(words[at]))
                };
                [*a, *b, *c, *d] = transposed([row(0), row(1), row(2), row(3)]);
            }
        }
    }
    for (offset, column) in columns.iter_mut().enumerate() {
        let done = squared_rows(rows.len(), width, offset);
        for (cell, row) in column[done..].iter_mut().zip(rows[done * width..].chunks_exact(width)) {
            *cell = u32::from_le_bytes(row[offset]);
        }
    }
}

/// The reverse of [`deal`].
pub fn collect(columns: &[impl Deref<Target = [u32]>], rows: &mut [Bytes]) {
    let (width, words) = (columns.len(), rows.len());
    if let [column] = columns {
        return rows
            .iter_mut()
            .zip(column.iter())
            .for_each(|(word, cell)| *word = cell.to_le_bytes());
    }
    for (tile, first) in rows.chunks_mut(TILE * width).zip((0..).step_by(TILE)) {
        for (group, offset) in columns.as_chunks::<4>().0.iter().zip((0..).step_by(4)) {
            let [a, b, c, d] = group.each_ref().map(|column| column[first..].as_chunks::<4>().0);
            for ((((rows, a), b), c), d) in
                tile.chunks_exact_mut(4 * width).zip(a).zip(b).zip(c).zip(d)
            {
                for (index, row) in transposed([*a, *b, *c, *d]).into_iter().enumerate() {
                    rows[index * width + offset..][..4].copy_from_slice(&row.map(u32::to_le_bytes));
                }
            }
        }
    }
    for (offset, column) in columns.iter().enumerate() {
        let done = squared_rows(words, width, offset);
        for (cell, row) in column[done..].iter().zip(rows[done * width..].chunks_exact_mut(width)) {
            row[offset] = cell.to_le_bytes();
        }
    }
}

/// How many rows of the column at `offset` lie in whole squares.
fn squared_rows(words: usize, width: usize, offset: usize) -> usize {
    if offset < width / 4 * 4 { words / width / 4 * 4 } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_word_finds_its_place_and_comes_back() {
        for (count, width) in
            [0, 1, 4, 7, 64, 133].into_iter().flat_map(|count| (1..10).map(move |w| (count, w)))
        {
            let rows: Vec<_> = (0..count * width).map(|cell| (cell as u32).to_le_bytes()).collect();
            let mut columns = vec![vec![0; count]; width];
            deal(&rows, &mut columns);
            for (offset, column) in columns.iter().enumerate() {
                assert!(
                    column
                        .iter()
                        .map(|&cell| cell as usize)
                        .eq((offset..count * width).step_by(width))
                );
            }
            let mut back = vec![[0; 4]; rows.len()];
            collect(&columns, &mut back);
            assert_eq!(back, rows);
        }
    }
}
