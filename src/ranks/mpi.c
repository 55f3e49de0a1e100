/* Starts PETSc and MPI, passes messages and partitions. An error in MPI itself ends the job. */

#define _GNU_SOURCE
/* Or PETSc wraps the MPI calls here in macros that count them. */
#define PETSC_HAVE_BROKEN_RECURSIVE_MACRO
#include <dlfcn.h>
#include <petscmat.h>
#include <sched.h>
#include <unistd.h>

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE) || PETSC_VERSION_LT(3, 18, 0)
#error "hugoniot needs PETSc 3.18 or later, with real numbers in double precision"
#endif

static char message[512] = "it cannot start";

const char *hugoniot_message(void) { return message; }

/* Keeps the cause of an error, in place of printing its trace. */
static PetscErrorCode keep(MPI_Comm comm, int line, const char *function, const char *file, PetscErrorCode code,
                           PetscErrorType type, const char *text, void *context) {
  (void)comm, (void)line, (void)file, (void)context;
  if (type == PETSC_ERROR_INITIAL) snprintf(message, sizeof message, "%s (in %s)", text, function);
  return code;
}

static int first_core(void) {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0)
    for (int core = 0; core < CPU_SETSIZE; core++)
      if (CPU_ISSET(core, &cores)) return core;
#endif
  return 0;
}

int hugoniot_start(int place[4]) {
  MPI_Comm machine, cores;
  int threading;
  /* OpenBLAS would take every core on every rank. */
  void (*set_threads)(int) = (void (*)(int))dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
  if (set_threads && !getenv("OPENBLAS_NUM_THREADS")) set_threads(1);
  MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &threading);
  MPI_Comm_rank(MPI_COMM_WORLD, &place[0]);
  MPI_Comm_size(MPI_COMM_WORLD, &place[1]);
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_split(machine, first_core(), 0, &cores);
  MPI_Comm_size(machine, &place[2]);
  MPI_Comm_size(cores, &place[3]);
  MPI_Comm_free(&cores);
  MPI_Comm_free(&machine);
  PetscCall(PetscPushErrorHandler(keep, NULL));
  PetscCheck(threading >= MPI_THREAD_SERIALIZED, PETSC_COMM_SELF, PETSC_ERR_SUP, "this MPI does not allow threads");
  PetscCall(PetscOptionsSetValue(NULL, "-no_signal_handler", "true"));
  PetscCall(PetscInitializeNoArguments());
  return 0;
}

void hugoniot_stop(void) {
  (void)PetscFinalize();
  MPI_Finalize();
}

void hugoniot_abort(void) { MPI_Abort(MPI_COMM_WORLD, 1); }

/* MPI_Bcast would spin for as long as Gmsh runs. */
void hugoniot_broadcast(void *bytes, int count) {
  MPI_Request request;
  MPI_Ibcast(bytes, count, MPI_BYTE, 0, MPI_COMM_WORLD, &request);
  for (long tries = 0;; tries++) {
    int is_done;
    MPI_Test(&request, &is_done, MPI_STATUS_IGNORE);
    if (is_done) return;
    if (tries > 1000 && count <= (int)sizeof(size_t)) usleep(500);
  }
}

void hugoniot_counts(int own, int *counts) { MPI_Allgather(&own, 1, MPI_INT, counts, 1, MPI_INT, MPI_COMM_WORLD); }

void hugoniot_gather(const double *own, double *all, const int *counts, const int *starts) {
  int rank;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Allgatherv(own, counts[rank], MPI_DOUBLE, all, counts, starts, MPI_DOUBLE, MPI_COMM_WORLD);
}

void hugoniot_sum(double *values, int count) {
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

/* A copy in PETSc's integers, for PetscFree. */
PetscErrorCode hugoniot_indices(size_t count, const size_t *from, PetscInt **to) {
  PetscCall(PetscMalloc1(count + 1, to));
  for (size_t i = 0; i < count; i++) PetscCall(PetscIntCast((PetscInt64)from[i], &(*to)[i]));
  return 0;
}

/* One rank divides a graph among all. */
int hugoniot_divide(size_t count, const size_t *starts, const size_t *neighbours, size_t *parts) {
  PetscInt *rows, *columns;
  const PetscInt *found;
  Mat graph;
  MatPartitioning partitioning;
  IS result;
  int size;
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  PetscCall(hugoniot_indices(count + 1, starts, &rows));
  PetscCall(hugoniot_indices(starts[count], neighbours, &columns));
  /* The graph frees both. */
  PetscCall(MatCreateMPIAdj(PETSC_COMM_SELF, count, count, rows, columns, NULL, &graph));
  PetscCall(MatPartitioningCreate(PETSC_COMM_SELF, &partitioning));
  PetscCall(MatPartitioningSetAdjacency(partitioning, graph));
  PetscCall(MatPartitioningSetNParts(partitioning, size));
#ifdef PETSC_HAVE_PTSCOTCH
  PetscCall(MatPartitioningSetType(partitioning, MATPARTITIONINGPTSCOTCH));
#endif
  PetscCall(MatPartitioningSetFromOptions(partitioning));
  PetscCall(MatPartitioningApply(partitioning, &result));
  PetscCall(ISGetIndices(result, &found));
  for (size_t i = 0; i < count; i++) parts[i] = found[i];
  PetscCall(ISRestoreIndices(result, &found));
  PetscCall(ISDestroy(&result));
  PetscCall(MatPartitioningDestroy(&partitioning));
  PetscCall(MatDestroy(&graph));
  return 0;
}
