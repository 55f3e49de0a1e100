//! The calls into `matrix.c`. All ranks make each together, except `add`.

use crate::linear::krylov::RESTART;
use crate::linear::{Effort, MOST_ITERATIONS, Operator, REDUCTION};
use crate::ranks::check;
use std::ffi::{c_int, c_void};
use std::ptr;

type Handle = *mut c_void;

unsafe extern "C" {
    safe fn hugoniot_index_bytes() -> usize;
    fn hugoniot_matrix(
        block: usize,
        rows: usize,
        inside: *const usize,
        outside: *const usize,
        made: *mut Handle,
    ) -> c_int;
    fn hugoniot_destroy(matrix: Handle) -> c_int;
    fn hugoniot_clear(matrix: Handle) -> c_int;
    fn hugoniot_add(matrix: Handle, count: usize, rows: *const usize, columns: *const f64) -> c_int;
    fn hugoniot_weigh(matrix: Handle, squares: *mut f64) -> c_int;
    fn hugoniot_prepare(
        matrix: Handle,
        count: usize,
        order: *const usize,
        reduction: f64,
        restart: usize,
        most: usize,
    ) -> c_int;
    fn hugoniot_solve(
        matrix: Handle,
        is_transposed: c_int,
        tightening: f64,
        values: *mut f64,
        iterations: *mut usize,
        left: *mut f64,
    ) -> c_int;
}

/// The largest `PetscInt`.
pub fn largest_index() -> u64 {
    (1 << (8 * hugoniot_index_bytes() - 1)) - 1
}

pub struct Matrix {
    handle: Handle,
    block: usize,
    /// Those of this rank.
    rows: usize,
    blocks: usize,
}

// SAFETY: PETSc keeps nothing per thread, and only the thread that leads a solve calls it.
unsafe impl Send for Matrix {}

impl Matrix {
    /// For each of this rank's rows, its blocks in this rank's columns and in the others'.
    pub fn new(block: usize, counts: impl Iterator<Item = (usize, usize)>) -> Self {
        let ((inside, outside), mut handle): ((Vec<_>, Vec<_>), _) = (counts.unzip(), ptr::null_mut());
        // SAFETY: both lists have an entry per row.
        check(unsafe {
            hugoniot_matrix(block, inside.len(), inside.as_ptr(), outside.as_ptr(), &mut handle)
        });
        Matrix { handle, block, rows: inside.len(), blocks: inside.iter().chain(&outside).sum() }
    }

    pub fn clear(&mut self) {
        // SAFETY: the handle is valid until the drop.
        check(unsafe { hugoniot_clear(self.handle) });
    }

    /// Adds a matrix over some rows, column by column.
    pub fn add(&mut self, rows: &[usize], columns: &[f64]) {
        assert_eq!(columns.len(), (rows.len() * self.block).pow(2));
        // SAFETY: it reads no more than that.
        check(unsafe { hugoniot_add(self.handle, rows.len(), rows.as_ptr(), columns.as_ptr()) });
    }

    /// Ends the assembly. Gives the weighted square of each block of this rank's rows, in the order of the columns.
    pub fn weigh(&mut self) -> Vec<f64> {
        let mut squares = vec![0.0; self.blocks];
        // SAFETY: PETSc refuses more blocks than it has been told of.
        check(unsafe { hugoniot_weigh(self.handle, squares.as_mut_ptr()) });
        squares
    }

    /// Factors the whole matrix, or with an `order` those rows of it incompletely.
    pub fn prepare(&mut self, order: Option<&[usize]>) {
        let (count, order) = order.map_or((0, ptr::null()), |order| (order.len(), order.as_ptr()));
        // SAFETY: the count is that of the slice.
        check(unsafe { hugoniot_prepare(self.handle, count, order, REDUCTION, RESTART, MOST_ITERATIONS) });
    }

    /// Overwrites this rank's part of a right-hand side with that of the solution.
    pub fn solve(&mut self, operator: Operator, reduction: f64, values: &mut [f64]) -> Effort {
        assert_eq!(values.len(), self.rows * self.block);
        let (mut iterations, mut residual, is_transposed) = (0, 0.0, operator == Operator::Transposed);
        // SAFETY: it uses no more than that, and keeps no pointer.
        check(unsafe {
            hugoniot_solve(
                self.handle,
                is_transposed.into(),
                reduction / REDUCTION,
                values.as_mut_ptr(),
                &mut iterations,
                &mut residual,
            )
        });
        Effort { iterations, residual }
    }
}

impl Drop for Matrix {
    fn drop(&mut self) {
        // SAFETY: nothing uses the handle after this.
        check(unsafe { hugoniot_destroy(self.handle) });
    }
}
