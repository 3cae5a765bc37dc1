package rows

func init() {
	v := &vector
	v.addMix, v.addProducts, v.zeroBeyond, v.interpolate, v.follow = addMixAVX2, addProductsAVX2, zeroBeyondAVX2, interpolateAVX2, followAVX2
	v.mix, v.addScaled, v.widen, v.narrow, v.split, v.smooth = mixAVX2, addScaledAVX2, widenAVX2, narrowAVX2, splitAVX2, smoothAVX2
	v.half, v.add, v.addDistances, v.least, v.order, v.orderBytes = halfAVX2, addAVX2, addDistancesAVX2, leastAVX2, orderAVX2, orderBytesAVX2
}
