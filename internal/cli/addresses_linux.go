package cli

/*
#define _GNU_SOURCE
#include <malloc.h>
#include <pthread.h>
#include <sys/resource.h>

// glibc sets aside 72 MB of addresses for every thread's heap and stack. That
// costs nothing unless ulimit -v counts it, and then Go aborts when it cannot
// start a thread. This runs before Go starts its first.
__attribute__((constructor)) static void spare_addresses(void) {
#ifdef __GLIBC__
	struct rlimit limit;
	if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) {
		return;
	}
	mallopt(M_ARENA_MAX, 1);
	pthread_attr_t attr;
	if (pthread_getattr_default_np(&attr) == 0) {
		pthread_attr_setstacksize(&attr, 2 << 20);
		pthread_setattr_default_np(&attr);
		pthread_attr_destroy(&attr);
	}
#endif
}

// Only an OpenBLAS with threads of its own has this function.
int blas_thread_shutdown_(void) __attribute__((weak));

static void end_blas_threads(void) {
	if (blas_thread_shutdown_) {
		blas_thread_shutdown_();
	}
}
*/
import "C"

// reclaimBLASBuffers ends OpenBLAS's idle threads, so that our own calls can use
// the buffers that those hold instead of mapping more.
func reclaimBLASBuffers() { C.end_blas_threads() }
