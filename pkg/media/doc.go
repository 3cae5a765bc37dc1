// Package media reads and writes images, masks and video as people really save
// them.
//
// Files are recognised by content and come out the way up that a viewer shows
// them. Sizes are checked against [Limits] before memory is allocated. A path is
// only ever a file's name: never a URL, a pattern or a camera. Pixels live in Go
// slices, row after row from the top, in RGB order.
//
// Still images are coded by OpenCV, through gocv, and by libjpeg, libtiff, libheif and
// libwebp where it loses something. Video goes straight to the FFmpeg libraries that OpenCV itself
// uses, because OpenCV 4.6 cannot seek to an exact frame, count frames, turn a
// phone's clip upright, choose the encoder's speed, or report a failed write.
//
// Writers write to the path that they are given. For an output that appears
// whole or not at all, write beside it and rename.
package media
