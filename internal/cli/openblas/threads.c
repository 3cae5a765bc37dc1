// OpenBLAS's OpenMP build asks OpenMP, on every call, how many threads to use.
// OpenMP keeps that number for each thread, and Go calls from any, so the number
// that was set would hold only on one. The program's own omp_get_max_threads comes
// before the library's, and sets the number on whichever thread asks.

void openblas_set_num_threads(int);
void omp_set_num_threads(int) __attribute__((weak));

static _Atomic int threads = 1;

void proxproj_set_blas_threads(int n) {
	threads = n;
	openblas_set_num_threads(n);
}

int omp_get_max_threads(void) {
	int n = threads;
	if (omp_set_num_threads) {
		omp_set_num_threads(n);
	}
	return n;
}
