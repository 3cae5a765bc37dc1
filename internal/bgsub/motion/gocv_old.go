//go:build !gocv_specific_modules

package motion

import "gocv.io/x/gocv"

// These are spelled otherwise by the gocv that scripts/gocv.sh selects for a newer OpenCV.
const ransac, leastMedian = gocv.HomograpyMethodRANSAC, gocv.HomograpyMethodLMEDS

func findHomography(from, to gocv.Mat, method gocv.HomographyMethod, threshold float64, inliers *gocv.Mat, iterations int, confidence float64) gocv.Mat {
	return gocv.FindHomography(from, &to, method, threshold, inliers, iterations, confidence)
}
