//go:build gocv_specific_modules

package motion

import "gocv.io/x/gocv"

const ransac, leastMedian = gocv.HomographyMethodRANSAC, gocv.HomographyMethodLMEDS

var findHomography = gocv.FindHomography
