#include "dis.h"

#include <opencv2/video/tracking.hpp>

#ifdef __GLIBC__
#include <malloc.h>
#endif

void dis_use_one_thread(void) { cv::setNumThreads(0); }

void dis_release(void) {
#ifdef __GLIBC__
	malloc_trim(0);
#endif
}

int dis_flow(unsigned char *from, unsigned char *to, int w, int h, float *flow) {
	try {
		auto search = cv::DISOpticalFlow::create(cv::DISOpticalFlow::PRESET_FAST);
		search->setFinestScale(0); // the pictures are shrunk already
		search->setGradientDescentIterations(8);
		search->setVariationalRefinementIterations(1);
		cv::Mat found; // one of the right size would be taken for a first guess
		search->calc(cv::Mat(h, w, CV_8U, from), cv::Mat(h, w, CV_8U, to), found);
		found.copyTo(cv::Mat(h, w, CV_32FC2, flow));
		return 0;
	} catch (...) {
		return 1;
	}
}
