#include <cstdio>
#include <iostream>

// Go writes to file descriptor 2 itself, so only the libraries lose their voice.
extern "C" void media_silence() {
	std::cerr.setstate(std::ios::failbit);
#if defined(__GLIBC__) || defined(__APPLE__) // where stderr is a variable
	if (FILE *null = std::fopen("/dev/null", "we")) {
		stderr = null;
	}
#endif
}
