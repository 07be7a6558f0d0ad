// Times ScaLAPACK's PDGEQRF. Arguments: the file of A, the file for R, m, n, rounds, and then any number of layouts
// "Pr,Pc,mb,nb". Each layout is tried once; the fastest is timed, and printed as JSON. Files hold raw columns.
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void Cblacs_get(int, int, int *);
void Cblacs_gridinit(int *, const char *, int, int);
void Cblacs_gridinfo(int, int *, int *, int *, int *);
int numroc_(int *, int *, int *, int *, int *);
void descinit_(int *, int *, int *, int *, int *, int *, int *, int *, int *, int *);
void pdgeqrf_(int *, int *, double *, int *, int *, int *, double *, double *, int *, int *);

static int zero = 0, one = 1;

typedef struct {
  int m, n, pr, pc, mb, nb, row, column, rows, columns, descriptor[9];
  double *input, *a;
} Matrix;

static size_t toGlobal(int local, int block, int position, int processes) {
  return ((size_t)(local / block) * processes + position) * block + local % block;
}

static Matrix load(const char *path, int m, int n, const char *layout) {
  Matrix x = {.m = m, .n = n};
  int context, info;
  sscanf(layout, "%d,%d,%d,%d", &x.pr, &x.pc, &x.mb, &x.nb);
  Cblacs_get(-1, 0, &context);
  Cblacs_gridinit(&context, "Row", x.pr, x.pc);
  Cblacs_gridinfo(context, &x.pr, &x.pc, &x.row, &x.column);
  x.rows = numroc_(&m, &x.mb, &x.row, &zero, &x.pr);
  x.columns = numroc_(&n, &x.nb, &x.column, &zero, &x.pc);
  descinit_(x.descriptor, &m, &n, &x.mb, &x.nb, &zero, &zero, &context, &x.rows, &info);
  x.input = malloc(sizeof(double) * x.rows * x.columns);
  x.a = malloc(sizeof(double) * x.rows * x.columns);
  double *whole = malloc(sizeof(double) * m);
  FILE *file = fopen(path, "rb");
  for (int j = 0; j < x.columns; j++) {
    fseek(file, sizeof(double) * m * toGlobal(j, x.nb, x.column, x.pc), SEEK_SET);
    if (fread(whole, sizeof(double), m, file) != (size_t)m) MPI_Abort(MPI_COMM_WORLD, 1);
    for (int i = 0; i < x.rows; i++) x.input[i + (size_t)j * x.rows] = whole[toGlobal(i, x.mb, x.row, x.pr)];
  }
  fclose(file);
  free(whole);
  return x;
}

// The time of the slowest rank. The copy of A and the workspace are not timed.
static double factor(Matrix *x) {
  int length = -1, info;
  double wanted, *tau = malloc(sizeof(double) * x->n);
  memcpy(x->a, x->input, sizeof(double) * x->rows * x->columns);
  pdgeqrf_(&x->m, &x->n, x->a, &one, &one, x->descriptor, tau, &wanted, &length, &info);
  length = (int)wanted;
  double *work = memset(malloc(sizeof(double) * length), 1, sizeof(double) * length);
  MPI_Barrier(MPI_COMM_WORLD);
  double start = MPI_Wtime();
  pdgeqrf_(&x->m, &x->n, x->a, &one, &one, x->descriptor, tau, work, &length, &info);
  double seconds = MPI_Wtime() - start;
  MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  free(work);
  free(tau);
  return seconds;
}

static void writeR(const Matrix *x, const char *path, int rank) {
  double *r = calloc((size_t)x->n * x->n, sizeof(double));
  for (int j = 0; j < x->columns; j++) {
    size_t column = toGlobal(j, x->nb, x->column, x->pc), row;
    for (int i = 0; i < x->rows && (row = toGlobal(i, x->mb, x->row, x->pr)) <= column; i++)
      r[row + column * x->n] = x->a[i + (size_t)j * x->rows];
  }
  MPI_Allreduce(MPI_IN_PLACE, r, x->n * x->n, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  if (rank != 0) return;
  FILE *file = fopen(path, "wb");
  fwrite(r, sizeof(double), (size_t)x->n * x->n, file);
  fclose(file);
}

int main(int argc, char **argv) {
  int rank, best = 0, m = atoi(argv[3]), n = atoi(argv[4]), rounds = atoi(argv[5]);
  double least = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  for (int k = 6; k < argc; k++) {
    Matrix x = load(argv[1], m, n, argv[k]);
    double seconds = factor(&x);
    if (best == 0 || seconds < least) best = k, least = seconds;
    free(x.input);
    free(x.a);
  }
  Matrix x = load(argv[1], m, n, argv[best]);
  if (rank == 0) printf("{\"figures\":{\"grid\":\"%d × %d\",\"block\":%d},\"seconds\":[", x.pr, x.pc, x.nb);
  for (int round = 0; round < rounds; round++) {
    double seconds = factor(&x);
    if (rank == 0) printf("%s%g", round == 0 ? "" : ",", seconds);
  }
  if (rank == 0) printf("]}\n");
  writeR(&x, argv[2], rank);
  MPI_Finalize();
}
