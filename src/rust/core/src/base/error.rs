//! What went wrong and where. The wording belongs to the caller.

/// A failure of a kernel. Rows and columns count from zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Error {
    /// The caller raised the stop flag.
    Interrupted,
    /// A buffer of this many bytes could not be allocated.
    Memory { bytes: usize },
    /// A value to project is `+Inf`.
    Infinite { row: usize, column: usize },
    /// Every value of a row to project is `-Inf`.
    NoFiniteValue { row: usize },
    /// A row's sum, or a simulated value, is beyond the largest double.
    Overflow { row: usize },
    /// The directions to store have more than `limit` members in all.
    TooManyMembers { limit: usize },
    /// Too few rows have values of both these columns.
    FewRows { columns: [u32; 2], rows: usize },
    /// Rows are wanted from an event that cannot happen.
    Impossible,
    /// CLEF used up its budget while it grew sets of this size.
    SearchBudget { size: usize },
}

pub type Result<T> = std::result::Result<T, Error>;
