/* A distributed matrix of square blocks, and PETSc's solver for it. Rows and columns count blocks. */

#include <petscksp.h>

PetscErrorCode hugoniot_indices(size_t count, const size_t *from, PetscInt **to);

size_t hugoniot_index_bytes(void) { return sizeof(PetscInt); }

typedef struct {
  Mat matrix;
  KSP solver;
  /* The weights are one over the size of each equation, which gives a residual the units of the unknowns. */
  Vec weights, right, solution;
  PetscInt block;
} Matrix;

/* Each of this rank's rows has so many blocks in this rank's columns, and so many in the others'. */
int hugoniot_matrix(size_t block, size_t rows, const size_t *inside, const size_t *outside, Matrix **made) {
  PetscInt *near, *far;
  PetscCall(PetscNew(made));
  Matrix *m = *made;
  m->block = block;
  PetscCall(hugoniot_indices(rows, inside, &near));
  PetscCall(hugoniot_indices(rows, outside, &far));
  PetscCall(MatCreate(PETSC_COMM_WORLD, &m->matrix));
  PetscCall(MatSetSizes(m->matrix, rows * block, rows * block, PETSC_DETERMINE, PETSC_DETERMINE));
  PetscCall(MatSetBlockSize(m->matrix, block));
  PetscCall(MatSetType(m->matrix, MATBAIJ));
  PetscCall(MatSetFromOptions(m->matrix));
  PetscCall(MatXAIJSetPreallocation(m->matrix, block, near, far, NULL, NULL));
  PetscCall(MatCreateVecs(m->matrix, &m->solution, &m->right));
  PetscCall(VecDuplicate(m->right, &m->weights));
  PetscCall(PetscFree(near));
  PetscCall(PetscFree(far));
  return 0;
}

int hugoniot_destroy(Matrix *m) {
  PetscCall(KSPDestroy(&m->solver));
  PetscCall(MatDestroy(&m->matrix));
  PetscCall(VecDestroy(&m->weights));
  PetscCall(VecDestroy(&m->right));
  PetscCall(VecDestroy(&m->solution));
  PetscCall(PetscFree(m));
  return 0;
}

int hugoniot_clear(Matrix *m) {
  /* An assembly may have been interrupted. */
  PetscCall(MatAssemblyBegin(m->matrix, MAT_FLUSH_ASSEMBLY));
  PetscCall(MatAssemblyEnd(m->matrix, MAT_FLUSH_ASSEMBLY));
  PetscCall(MatZeroEntries(m->matrix));
  return 0;
}

/* It goes by rows: given columns, PETSc 3.18 garbles the blocks that belong to other ranks. */
int hugoniot_add(Matrix *m, size_t count, const size_t *rows, const double *columns) {
  PetscInt *at;
  PetscScalar *entries;
  size_t size = count * m->block;
  PetscCall(PetscMalloc1(size * size, &entries));
  for (size_t i = 0; i < size; i++)
    for (size_t j = 0; j < size; j++) entries[i * size + j] = columns[j * size + i];
  PetscCall(hugoniot_indices(count, rows, &at));
  PetscCall(MatSetValuesBlocked(m->matrix, count, at, count, at, entries, ADD_VALUES));
  PetscCall(PetscFree(entries));
  PetscCall(PetscFree(at));
  return 0;
}

/* Ends the assembly and weighs the equations. Adds the square of each weighted block of this rank's rows to
   `squares`, row by row and in the order of the columns. */
int hugoniot_weigh(Matrix *m, double *squares) {
  PetscInt first, end, count, block = m->block;
  PetscScalar *weights;
  const PetscInt *columns;
  const PetscScalar *entries;
  PetscCall(MatAssemblyBegin(m->matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(m->matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatGetOwnershipRange(m->matrix, &first, &end));
  PetscCall(VecGetArray(m->weights, &weights));
  for (PetscInt row = first; row < end; row++) {
    PetscCall(MatGetRow(m->matrix, row, &count, &columns, &entries));
    PetscInt blocks = count / block;
    double sums[blocks], own = 0;
    for (PetscInt slot = 0; slot < blocks; slot++) {
      double sum = 0;
      for (PetscInt at = slot * block; at < (slot + 1) * block; at++) sum += entries[at] * entries[at];
      sums[slot] = sum;
      if (columns[slot * block] / block == row / block) own = sum;
    }
    PetscCall(MatRestoreRow(m->matrix, row, &count, &columns, &entries));
    weights[row - first] = 1 / sqrt(own);
    for (PetscInt slot = 0; slot < blocks; slot++) squares[slot] += sums[slot] / own;
    if ((row + 1) % block == 0) squares += blocks;
  }
  PetscCall(VecRestoreArray(m->weights, &weights));
  PetscCall(MatDiagonalScale(m->matrix, m->weights, NULL));
  return 0;
}

/* Additive Schwarz on these rows, which are eliminated in this order. Factoring in place would save a copy of
   them, but crashes PETSc 3.18. */
static PetscErrorCode use_schwarz(Matrix *m, PC preconditioner, size_t count, const size_t *order) {
  PetscInt *rows;
  IS domain;
  PetscCall(hugoniot_indices(count, order, &rows));
  PetscCall(ISCreateBlock(PETSC_COMM_SELF, m->block, count, rows, PETSC_OWN_POINTER, &domain));
  PetscCall(PCSetType(preconditioner, PCASM));
  PetscCall(PCASMSetLocalSubdomains(preconditioner, 1, &domain, NULL));
  PetscCall(PCASMSetOverlap(preconditioner, 0));
  PetscCall(PCASMSetSortIndices(preconditioner, PETSC_FALSE));
  PetscCall(ISDestroy(&domain));
  return 0;
}

/* With no `order` the solver is direct, and keeps its analysis from one matrix to the next. */
int hugoniot_prepare(Matrix *m, size_t count, const size_t *order, double reduction, size_t restart, size_t most) {
  PC preconditioner;
  if (order || !m->solver) {
    PetscCall(KSPDestroy(&m->solver));
    PetscCall(KSPCreate(PETSC_COMM_WORLD, &m->solver));
    PetscCall(KSPSetOperators(m->solver, m->matrix, m->matrix));
    PetscCall(KSPSetTolerances(m->solver, reduction, 0, PETSC_DEFAULT, most));
    PetscCall(KSPGetPC(m->solver, &preconditioner));
    if (order) {
      PetscCall(KSPSetType(m->solver, KSPGMRES));
      PetscCall(KSPGMRESSetRestart(m->solver, restart));
      PetscCall(KSPSetPCSide(m->solver, PC_RIGHT));
      PetscCall(use_schwarz(m, preconditioner, count, order));
    } else {
      PetscCall(KSPSetType(m->solver, KSPPREONLY));
      PetscCall(PCSetType(preconditioner, PCLU));
      PetscCall(PCFactorSetMatSolverType(preconditioner, MATSOLVERMUMPS));
    }
    PetscCall(KSPSetFromOptions(m->solver));
  }
  PetscCall(KSPSetUp(m->solver));
  PetscCall(KSPSetUpOnBlocks(m->solver));
  return 0;
}

/* Overwrites this rank's part of a right-hand side with that of the solution. `left` is the share of the residual
   that remains. An adjoint's residual is not weighed: it multiplies a change of the unknowns. `tightening` is a
   factor on the tolerance, which the user may have set. */
int hugoniot_solve(Matrix *m, int is_transposed, double tightening, double *values, size_t *iterations, double *left) {
  PetscInt count;
  PetscReal before, after, wanted;
  KSPConvergedReason reason;
  PetscCall(VecPlaceArray(m->solution, values));
  if (is_transposed) PetscCall(VecCopy(m->solution, m->right));
  else PetscCall(VecPointwiseMult(m->right, m->solution, m->weights));
  PetscCall(VecNorm(m->right, NORM_2, &before));
  *iterations = 0, *left = before == 0 ? 0 : INFINITY;
  if (isnormal(before)) {
    PetscCall(KSPGetTolerances(m->solver, &wanted, NULL, NULL, NULL));
    PetscCall(KSPSetTolerances(m->solver, tightening * wanted, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    PetscCall((is_transposed ? KSPSolveTranspose : KSPSolve)(m->solver, m->right, m->solution));
    PetscCall(KSPSetTolerances(m->solver, wanted, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT));
    if (is_transposed) PetscCall(VecPointwiseMult(m->solution, m->solution, m->weights));
    PetscCall(KSPGetIterationNumber(m->solver, &count));
    PetscCall(KSPGetResidualNorm(m->solver, &after));
    PetscCall(KSPGetConvergedReason(m->solver, &reason));
    *iterations = count;
    /* Some of PETSc's methods measure the residual in another norm, or not at all. */
    if (reason > 0) *left = fmin(after / before, tightening * wanted);
    else if (reason == KSP_DIVERGED_ITS || reason == KSP_DIVERGED_BREAKDOWN) *left = after / before;
  }
  PetscCall(VecResetArray(m->solution));
  return 0;
}
